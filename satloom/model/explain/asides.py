"""What a step may say on its way, beside the values of the variables that it is about."""

from typing import NamedTuple

from satloom.model.expressions.nodes import Formula


class Aside(NamedTuple):
    formula: Formula
    subject: str
    words: tuple[str, str]  # what the subject is if the formula is false, and if it is true
    is_usual: bool = True  # otherwise it is said only where a link would cite many rules
