"""Catches `x in {1, 2}`. Python answers that by hash alone, with a plain False, and tells the expression nothing.

So `__hash__` looks at its caller: if that is running an `in`, the right side is worked out again from the bytecode, as
far as that runs none of the user's code. Beyond that it may be a set of variables, so the most we can do is to warn.
"""

from __future__ import annotations

import sys
import warnings
from functools import cache, lru_cache
from types import CodeType, FrameType
from typing import Any

from satloom.errors import InputWarning

IDLE = ("EXTENDED_ARG", "PRECALL", "PUSH_NULL")
ADVICE = "'in' cannot make a formula: write any_of(x == value for value in values)"

Step = tuple[str, Any]

_unread: list[tuple[str, int]] = []  # the file and line of the last `in` whose right side was past us


@lru_cache(256)
def _steps_around(code: CodeType, offset: int) -> tuple[list[Step], str]:
    """Those before the `in`, and the name of the one after."""
    import dis

    steps: list[Step] = []
    for step in dis.get_instructions(code):
        if step.offset > offset and step.opname not in IDLE:
            break
        if step.offset < offset and step.opname not in IDLE:
            name = "BINARY_SUBSCR" if step.argrepr == "[]" else step.opname
            steps += [("LOAD_FAST", one) for one in step.argval] if name.count("_FAST") == 2 else [(name, step.argval)]
    return steps[-50:], step.opname


def _operand(steps: list[Step], frame: FrameType) -> Any:
    """Takes the last operand off the steps. A LookupError means that it is past us."""
    name, argument = steps.pop()
    if name in ("LOAD_CONST", "LOAD_SMALL_INT"):
        return argument
    if name == "LOAD_ATTR":
        return getattr(_operand(steps, frame), "__dict__", {})[argument]
    if name.startswith("LOAD_"):
        scopes = frame.f_locals, frame.f_globals
        return next((scope for scope in scopes if argument in scope), frame.f_builtins)[argument]
    if name == "BUILD_CONST_KEY_MAP":
        return _operand(steps, frame)
    if name == "BUILD_MAP":
        return [_operand(steps, frame) for _ in range(2 * argument)][1::2]
    if name == "BUILD_SET":
        return [_operand(steps, frame) for _ in range(argument)]
    if name == "BINARY_SUBSCR" or (name, argument) == ("CALL", 1):
        inner, outer = _operand(steps, frame), _operand(steps, frame)
        if name == "CALL" and (outer is set or outer is frozenset):
            return inner
        if name != "CALL" and type(outer) in (list, tuple, dict) and type(inner) in (int, str):
            return outer[inner]
    raise LookupError


@cache
def _contains() -> int:
    from opcode import opmap

    return opmap["CONTAINS_OP"]


def _is_in_pandas(frame: FrameType) -> bool:
    return bool(frame.f_globals.get("__name__", "").startswith("pandas."))


def guarded_hash(expression: object) -> int:
    frame = sys._getframe().f_back
    while frame is not None and frame.f_code.co_name == "__contains__" and _is_in_pandas(frame):
        if getattr(getattr(frame.f_locals["self"], "dtype", None), "kind", "O") in "biuf":  # an index of numbers
            raise TypeError(ADVICE)
        frame = frame.f_back
    if frame is not None and frame.f_code.co_code[frame.f_lasti] == _contains():
        steps, following = _steps_around(frame.f_code, frame.f_lasti)
        try:
            items = _operand(steps[:], frame)
        except (LookupError, TypeError):
            items = None
            if "JUMP" not in following and not frame.f_globals.get("__name__", "").startswith("satloom."):
                _unread[:] = [(frame.f_code.co_filename, frame.f_lineno)]
        if isinstance(items, set | frozenset | dict | list | tuple | range) and items:
            if all(hasattr(type(item), "__float__") for item in items):
                raise TypeError(ADVICE)
    return id(expression) >> 4


def doubt_constant() -> None:
    """For a plain True or False that stands as a formula."""
    if _unread:
        warnings.warn_explicit(f"a plain True or False became a constraint; {ADVICE}", InputWarning, *_unread.pop())
