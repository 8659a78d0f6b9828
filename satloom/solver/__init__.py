"""Backends, checking, enumeration, cores, proofs and parallel search. `CDCL` is the engine in PySAT's shape."""

from satloom.solver.cdcl.interface import CDCL

__all__ = ["CDCL"]
