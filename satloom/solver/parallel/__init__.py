"""Portfolios, cubes and batches, on threads, processes or a cluster."""
