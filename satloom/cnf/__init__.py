"""CNF in flat integer buffers, and DIMACS."""

from satloom.cnf.formula import CNF

__all__ = ["CNF"]
