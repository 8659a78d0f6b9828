"""Graphs from files and by name."""
