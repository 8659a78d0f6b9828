"""The errors that satloom raises on purpose."""

from __future__ import annotations

from typing import Any


class InputError(ValueError):
    """A file, an argument or a model is not valid, or is past a limit. The message is one line."""


class TimeLimit(Exception):
    """Time ran out before the answer was known. An optimisation leaves its best solution so far in `best`."""

    def __init__(self, message: str = "time limit reached", best: Any = None) -> None:
        super().__init__(message)
        self.best = best


class CheckFailed(Exception):
    """An answer failed its check, or two backends disagree. This is a bug in a solver or an encoding."""
