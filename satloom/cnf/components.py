# cython: infer_types=True, cdivision=True
"""Splits clauses into parts that share no variable."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.native import Ints, Long, c_int, ints_of


def _root(parent: Ints, var: int) -> int:
    while parent[var] != var:
        parent[var] = parent[parent[var]]
        var = parent[var]
    return var


def _simplify(lits: Ints, size: Long, fixed: Ints, parent: Ints) -> Long:
    """Drop true clauses and false literals in place, and join the variables of what is left."""
    kept = 0
    start = 0
    true = False
    for i in range(size):
        lit = lits[i]
        if lit:
            true = true or fixed[abs(lit)] == lit
            if not fixed[abs(lit)]:
                lits[kept] = lit
                kept += 1
        elif true:
            kept = start
            true = False
        else:
            for j in range(start, kept):
                var = abs(lits[j])
                if not parent[var]:
                    parent[var] = var
                root = _root(parent, abs(lits[start]))
                parent[_root(parent, var)] = root
            lits[kept] = 0
            kept += 1
            start = kept
    return kept


def _group(lits: Ints, size: Long, parent: Ints, local: Ints, ends: Ints, out: Ints, variables: int) -> None:
    """Sort the clauses by root, renumbered. `ends` then holds where each root's clauses end."""
    for filling in range(2):
        root = 0
        for i in range(size):
            root = root or _root(parent, abs(lits[i]))
            if filling:
                out[ends[root]] = local[lits[i]] if lits[i] >= 0 else -local[-lits[i]]
            ends[root + 1 - filling] += 1
            if not lits[i]:
                root = 0
        for var in range(1, 0 if filling else variables + 2):
            ends[var] += ends[var - 1]


def components(flat: array[int], variables: int, facts: list[int]) -> Iterator[tuple[array[int], list[int]]]:
    """Each part's clauses, numbered from 1, and its variables. The facts must leave no clause empty."""
    clauses, fixed, parent, local = flat[:], zeros(variables + 1), zeros(variables + 1), zeros(variables + 1)
    for fact in facts:
        fixed[abs(fact)] = fact
    size = _simplify(ints_of(clauses), len(clauses), ints_of(fixed), ints_of(parent))
    members: dict[int, list[int]] = {}
    parents = ints_of(parent)
    for var in range(1, c_int(variables) + 1):
        if parents[var]:
            part = members.setdefault(_root(parents, var), [])
            part.append(var)
            local[var] = len(part)
    ends, grouped = zeros(variables + 2), zeros(size)
    _group(ints_of(clauses), size, ints_of(parent), ints_of(local), ints_of(ends), ints_of(grouped), variables)
    return iter([(grouped[ends[root - 1] : ends[root]], part) for root, part in members.items()])
