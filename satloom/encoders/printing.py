"""Expressions as text, with no more parentheses than `parse` needs."""

from __future__ import annotations

from typing import Any

from satloom.encoders.expressions import Expression, Linear

SYMBOLS = {"iff": " <-> ", "implies": " -> ", "or": " | ", "xor": " ^ ", "and": " & "}
STRENGTH = {"iff": 1, "implies": 2, "or": 3, "xor": 4, "and": 5, "compare": 6, "sum": 7, "not": 8}
ATOMIC = 9

Piece = str | tuple[Any, int]  # text, or a node and the strength that spares it parentheses


def _separated(args: tuple[Any, ...], separator: str, strength: int) -> list[Piece]:
    pieces: list[Piece] = [piece for arg in args for piece in (separator, (arg, strength))]
    return pieces[1:]


def _sum(node: Linear) -> list[Piece]:
    pieces: list[Piece] = []
    for arg, weight in zip(node.args, node.weights, strict=True):
        if arg.op == "sum" and not arg.args:
            value = weight * arg.constant
            pieces += [" - " if value < 0 else " + ", str(abs(value))]
            continue
        is_product = isinstance(arg, Linear) and len(arg.args) == 1 and arg.weights[0] > 1 and not arg.constant
        factor = "" if abs(weight) == 1 else f"{abs(weight)}*"
        pieces += [
            " - " if weight < 0 else " + ",
            factor,
            (arg, 7 if weight == 1 or (is_product and not factor) else 8),
        ]
    if node.constant or not pieces:
        pieces += [" - " if node.constant < 0 else " + ", str(abs(node.constant))]
    return ["-" if pieces[0] == " - " else "", *pieces[1:]]


def _pieces(node: Any) -> list[Piece]:
    op, args = node.op, node.args
    if op in ("and", "or") and not args:
        return ["true" if op == "and" else "false"]
    if op == "implies":
        return [(args[0], 3), SYMBOLS[op], (args[1], 2)]
    if op in SYMBOLS:
        return [(args[0], STRENGTH[op]), *_separated(args, SYMBOLS[op], STRENGTH[op] + 1)[1:]]
    if op == "not":
        return ["~", (args[0], 8)]
    if op == "sum":
        return _sum(node)
    if op == "compare":
        return _separated(args, f" {node.relation} ", 7)
    if op in ("true", "false"):
        return [op]
    if op in ("bool", "int", "real"):
        return [node.name]
    listed = _separated(args, ", ", 0)
    if op == "ite":
        return ["if_then_else(", *listed, ")"]
    if op == "table":
        return ["table([", *listed, f"], {list(node.rows)})"]
    return [f"{op}([" if op == "all_different" else f"{op}({node.k}, [", *listed, "])"]


def show(expression: Expression, width: int = 10_000_000) -> str:
    """Shared subterms are spelled out each time, so the text is cut off at `width`."""
    text: list[str] = []
    stack: list[Piece] = [(expression, 0)]
    while stack and width > 0:
        piece = stack.pop()
        if isinstance(piece, str):
            text.append(piece)
            width -= len(piece)
        elif piece[0].args and STRENGTH.get(piece[0].op, ATOMIC) < piece[1]:
            stack += [")", *reversed(_pieces(piece[0])), "("]
        else:
            stack += reversed(_pieces(piece[0]))
    return "".join(text) + ("..." if stack else "")
