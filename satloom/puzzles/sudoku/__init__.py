"""Sudoku of any size with rectangular boxes."""
