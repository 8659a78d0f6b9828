"""The variables that a `decompose` declares belong to its constraint, which holds if some values of them will do.

The solver picks those values, which is right only where the constraint's holding can never hurt.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from hashlib import blake2b
from pickle import dumps

from satloom.errors import InputError
from satloom.model.expressions import Expression, Helping, Int, Variable
from satloom.model.variables import Variables, decomposing
from satloom.model.walks import Node, postorder


@contextmanager
def own_variables(label: str) -> Iterator[Variables]:
    """What this thread declares meanwhile goes here, and not into a model."""
    outer, own = decomposing.variables, Variables()
    own.owner = owner = Helping(os.urandom(8))
    owner.label = label
    decomposing.variables = own
    try:
        yield own
    except RecursionError:
        if outer is not None:
            raise
        raise InputError(f"{label}.decompose nests too deeply: state a long chain with a loop") from None
    finally:
        decomposing.variables = outer


def name_helpers(custom: Node) -> None:
    """After all that is said of them, so that two constraints share their helpers just when they say the same."""
    if custom.helpers:
        custom.text, used = custom.text or repr(custom), set(map(id, postorder([custom])))
        custom.helpers = [helper for helper in custom.helpers if id(helper) in used]
        for helper in custom.helpers:
            helper.name += f"#{custom.scope.hex()}"
    if decomposing.variables is not None:  # it may speak of an outer one's helpers, so the outermost names all
        return
    order = postorder([custom])
    helpers = [node for node in order if isinstance(node.owner, Helping) and not node.owner.is_named]
    if not helpers:
        return
    places, digest = {id(node): place for place, node in enumerate(order)}, blake2b(digest_size=12)
    for helper in helpers:
        helper.name = f"{helper.name.rpartition('#')[0]}#{places[id(helper)]}"
    for node in order:
        domain = (node.low, node.high, node.values) if isinstance(node, Int) else None
        digest.update(dumps((node.op, node.details(), domain, [places[id(arg)] for arg in node.args])))
    for helper in helpers:
        helper.name, helper.owner.is_named = f"{helper.name}.{digest.hexdigest()}", True


def refuse_misuse(roots: Sequence[Expression], leaning: int) -> None:
    """`leaning` is 1 where the roots must hold or be large, -1 where they must be small, and 0 for neither."""
    order = postorder(roots)
    loose: dict[int, frozenset[Helping]] = {}
    for node in order:
        inside = frozenset[Helping]().union(*(loose[id(arg)] for arg in node.args))
        is_helper = isinstance(node, Variable) and isinstance(node.owner, Helping)
        loose[id(node)] = inside | {node.owner} if is_helper else inside - {getattr(node, "scope", None)}
    for owner in (owner for root in roots for owner in loose[id(root)]):
        raise owner.escaped()
    leanings = dict.fromkeys(map(id, roots), leaning)
    for node in reversed(order):
        own = leanings[id(node)]
        if own < 1 and node.op == "custom" and node.scope in loose[id(node.args[0])]:
            raise InputError(
                f"{node.label}.decompose declares variables, so it cannot stand where it may have to be false: only "
                "under &, |, at_least and the like, or among wishes. For other uses, state it without new variables"
            )
        for arg, sign in zip(node.args, node.leanings(), strict=False):
            leanings[id(arg)] = own * sign if leanings.get(id(arg), own * sign) == own * sign else 0
