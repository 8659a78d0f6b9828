"""The `solve` command. A plain command line is read here, because loading typer takes longer than most puzzles."""

from __future__ import annotations

import gc
import os
import sys
from typing import Any

from satloom.commands.table import COMMANDS, INTERRUPTED, REQUIRED


def read_plainly(words: list[str]) -> dict[str, Any] | None:
    """The command's values; None for help, mistakes and anything unusual, which are typer's."""
    if not words or words[0] not in COMMANDS:
        return None
    parameters = COMMANDS[words[0]].parameters
    values = {parameter.name: parameter.default for parameter in parameters}
    options = {flag: parameter for parameter in parameters for flag in parameter.flags}
    arguments = (parameter for parameter in parameters if not parameter.flags)
    rest = iter(words[1:])
    try:
        for word in rest:
            parameter = options[word] if word.startswith("-") and word != "-" else next(arguments)
            if parameter.kind is list:
                return None
            values[parameter.name] = parameter.kind is bool or parameter.kind(next(rest) if parameter.flags else word)
    except (KeyError, StopIteration, ValueError):
        return None
    return None if REQUIRED in values.values() else values


def main() -> int:
    gc.set_threshold(1_000_000, 50, 100)  # a model is a great many objects, and no garbage
    try:
        values = None if "_SOLVE_COMPLETE" in os.environ else read_plainly(sys.argv[1:])
        if values is None:
            from satloom.cli import run_typer

            return run_typer(sys.argv[1:])
        from satloom.commands.runner import run

        return run(sys.argv[1], values)
    except KeyboardInterrupt:
        return INTERRUPTED
    finally:
        gc.freeze()  # spares a last collection of everything


if __name__ == "__main__":
    sys.exit(main())
