"""Exact graph colouring."""
