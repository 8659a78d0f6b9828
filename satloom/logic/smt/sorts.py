"""Sorts, and what a logic's name says about numerals."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from satloom.errors import quote
from satloom.logic.smt.syntax import Group, brief, refuse, symbol, text_of

SUPPORTED = ("Bool", "Int", "Real")
OTHERS = r"String|RegLan|RegEx|Unicode|RoundingMode|Float(16|32|64|128)|Array|Seq|(Finite)?Set|List|_"


class Sort(NamedTuple):
    """What a name stands for: a sort, or the position of the parameter that it hands back."""

    arity: int
    meaning: str | int


def resolve(sorts: dict[str, Sort], place: Group, sort: Any, parameters: Sequence[str] = ()) -> str | int:
    """No supported sort has parts, so only the outermost is worked out."""
    while True:
        head, *arguments = sort if isinstance(sort, Group) and sort else [sort]
        if not isinstance(head, str):
            raise refuse(place, f"{brief(sort)} is not a sort")
        name = symbol(head)
        if name in parameters:
            known = Sort(0, parameters.index(name))
        elif name in sorts or name in SUPPORTED:
            known = sorts.get(name, Sort(0, name))
        elif re.fullmatch(OTHERS, name):
            return text_of(sort)
        else:
            raise refuse(place, f"unknown sort {quote(name)}")
        if len(arguments) != known.arity:
            raise refuse(place, f"the sort {quote(name)} takes {known.arity} parameters, not {len(arguments)}")
        if isinstance(known.meaning, str) or not known.arity:
            return known.meaning
        sort = arguments[known.meaning]


def only_numbers(logic: str) -> str | None:
    """Int or Real, if the logic has one and not the other."""
    if re.search(r"[LN]RA|RDL", logic):
        return "Real"
    return "Int" if re.search(r"[LN]IA|IDL", logic) else None
