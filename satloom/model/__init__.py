"""Model: where the encoders meet a solver."""

from satloom.model.model import Model
from satloom.model.solution import Solution

__all__ = ["Model", "Solution"]
