"""Runs a command, and turns whatever stops it into one line and an exit code."""

from __future__ import annotations

import os
import sys
import warnings
from contextlib import ExitStack, suppress
from importlib import import_module
from time import monotonic
from typing import Any

from satloom.commands import table
from satloom.commands.shared.alarm import alarm, exit_on_sigterm
from satloom.commands.shared.console import Console
from satloom.commands.shared.context import Context
from satloom.errors import CheckFailed, InputError, InputWarning, TimeLimit
from satloom.files.writing import is_closed_pipe, standard_descriptor

COMPETING = ("cnf", "optimize", "qbf")  # they answer as in the competitions


def _save_evidence(cnf: Any) -> str:
    import tempfile
    import zlib

    for folder in ("", tempfile.gettempdir()):
        path = os.path.join(folder, f"satloom-failure-{zlib.crc32(str(list(cnf)).encode()):08x}.cnf")
        with suppress(InputError):
            cnf.write(path)
            return f"; the CNF is saved in {path}"
    return ""


def _incomplete(context: Context) -> str:
    if context.lists and context.sample is not None:
        return "" if context.listed else "; a uniform sample needs the exact count, which is not known"
    if context.lists:
        return f"; the list is incomplete, after {context.listed} solutions"
    return "; the count is not known" if context.counts else ""


def _leave_unfreed(error: BaseException) -> None:
    """Its frames may hold millions of objects. In a cycle, they wait for a collection that never comes."""
    vars(error)["itself"] = error


def _start_children_early(name: str, values: dict[str, Any]) -> None:
    """Where they will be needed, they load their modules while we load ours."""
    modules = ["pygraphviz"] * str(values.get("source")).lower().endswith((".dot", ".gv"))
    if values.get("backend") not in (None, "cdcl", "minisat"):
        modules += ["satloom.solver.backends.hosted"] * (2 if name == "optimize" else 1)  # one for each bound
    for module in reversed(modules):
        from satloom.processes import spares

        spares.start(module)


def _attempt(name: str, values: dict[str, Any], console: Console) -> int:
    started = monotonic()
    if values.get("milliseconds"):  # as MiniZinc gives a time limit; 0 is none
        values["timeout"] = values["milliseconds"] / 1000
    _start_children_early(name, values)
    with ExitStack() as stack:
        context = Context(table.COMMANDS[name], values, console, stack)
        module = context.command.module or ("puzzle" if context.command.puzzle else name.replace("-", "_"))
        try:
            timeout = None if name == "difftest" else values.get("timeout")
            with alarm(timeout, lambda: console.has_printed), console.watching():
                code: int = import_module(f"satloom.commands.{module}").run(context)
        except TimeLimit as error:
            _leave_unfreed(error)
            if name == "flatzinc":
                console.print("=====UNKNOWN=====")
                return table.SOLVED
            if context.is_json or name == "smt" or (name in COMPETING and not context.listed):
                context.result(context.unknown if name in COMPETING else "unknown", "unknown")
            console.note(f"{error}{_incomplete(context)}")
            code = table.UNKNOWN if name in COMPETING else table.TIME_LIMIT
        except KeyboardInterrupt as error:
            _leave_unfreed(error)
            console.note(f"interrupted{_incomplete(context)}")
            code = table.INTERRUPTED
    console.flush()
    if "structure switched off" in context.stats and standard_descriptor(values["proof"]) != 2:
        advice = "use --certify without --proof"
        context.note(f"symmetry, parity and counting were off, since a proof file cannot hold them; {advice}")
    if values.get("stats"):
        for label, number in {**context.stats, "seconds": monotonic() - started}.items():
            if number or label.endswith(("conflicts", "variables", "clauses")):
                console.note(f"{label}: {round(number, 3)}")
    return code


def _prepare_process(console: Console) -> None:
    sys.set_int_max_str_digits(0)
    exit_on_sigterm()
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: console.note(f"warning: {message}")


def run(name: str, values: dict[str, Any]) -> int:
    if sys.stdout is None:
        return table.CLOSED_PIPE
    console = Console()
    try:
        with warnings.catch_warnings():
            _prepare_process(console)
            return _attempt(name, values, console)
    except InputError as error:
        console.note(f"error: {error}")
    except MemoryError:
        console.note("error: out of memory")
    except CheckFailed as error:
        console.note(f"check failed: {error}{'' if error.cnf is None else _save_evidence(error.cnf)}")
        return table.CHECK_FAILED
    except OSError as error:
        if not is_closed_pipe(error):
            console.note(f"error: {error.filename or 'the output'}: {error.strerror or error}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python tries once more at exit, and complains
        return table.CLOSED_PIPE if is_closed_pipe(error) else table.BAD_INPUT
    finally:
        console.close()
    return table.BAD_INPUT
