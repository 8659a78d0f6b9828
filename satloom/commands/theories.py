"""Picks the arithmetic procedure, and puts its pivots and conflicts into words."""

from __future__ import annotations

from functools import partial
from typing import Any

from satloom.commands.context import Context
from satloom.encoders.tseitin import Encoder
from satloom.solver.settings import Settings

THEORIES = ("simplex", "fourier-motzkin")
OPPOSITES = {" < ": " >= ", " <= ": " > "}


def _inequality(encoder: Encoder, literal: int) -> str:
    text = encoder.cnf.names[abs(literal)]
    relation = next(relation for relation in OPPOSITES if relation in text)
    return text if literal > 0 else text.replace(relation, OPPOSITES[relation])


def _words(encoder: Encoder, event: str, *details: Any) -> str:
    show = encoder.numbers.reals.show
    if event == "pivot":
        return f"Pivot     {show(details[0])} is out of bounds, so it leaves the basis, and {show(details[1])} enters"
    if event == "eliminate":
        return f"Eliminate {show(details[0])}, from {details[1]} inequalities"
    parts = (f"{multiplier} * ({_inequality(encoder, literal)})" for literal, multiplier in details[0].items())
    return f"Conflict  {' + '.join(parts)} cannot hold"


def choose_theory(context: Context, settings: Settings, encoder: Encoder | None = None) -> list[str]:
    """Returns the list that will fill with the steps, if --explain asks for them."""
    from satloom.logic.fourier_motzkin import FourierMotzkin
    from satloom.solver.arithmetic.simplex import Simplex

    steps: list[str] = []
    trace = (lambda *event: steps.append(_words(encoder, *event))) if encoder and context.given("explain") else None
    settings.arithmetic = partial(FourierMotzkin if context.options.method == "fourier-motzkin" else Simplex, trace)
    return steps
