# cython: infer_types=True, cdivision=True
"""Tabu search for a colouring in k colours (Hertz and de Werra, with Galinier and Hao's tenure)."""

from __future__ import annotations

from array import array

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.native import Ints, Long, Word, ints_of, random_below


@cython.cclass
class Tabu:
    buffers: list[array[int]]
    starts: Ints
    targets: Ints
    colors: Ints
    clashes: Ints  # by node and colour: the neighbours that have it
    banned: Ints  # by node and colour: the step until which it may not be taken
    troubled: Ints  # the nodes in a conflict
    place: Ints  # 1 + where a node is among those
    troubles: int
    n: int
    k: int
    conflicts: Long
    fewest: Long
    step: int
    random: Word

    def __init__(self, starts: array[int], targets: array[int], colors: list[int], k: int, seed: int) -> None:
        """Nodes whose colour is k or more start with the one that suits them best."""
        n = len(colors)
        self.n, self.k, self.random = n, k, seed % (1 << 62)
        self.buffers = [starts, targets, array("i", colors), zeros(n * k), zeros(n * k), zeros(n), zeros(n)]
        self.starts, self.targets, self.colors = ints_of(starts), ints_of(targets), ints_of(self.buffers[2])
        self.clashes, self.banned = ints_of(self.buffers[3]), ints_of(self.buffers[4])
        self.troubled, self.place = ints_of(self.buffers[5]), ints_of(self.buffers[6])
        _start(self)

    def run(self, work: int) -> list[int] | None:
        """Go on for a while. Returns a proper colouring once it has one."""
        _search(self, work)
        return None if self.conflicts else self.buffers[2].tolist()


def _review(t: Tabu, node: int) -> None:
    if t.clashes[node * t.k + t.colors[node]]:
        if not t.place[node]:
            t.troubled[t.troubles] = node
            t.troubles += 1
            t.place[node] = t.troubles
    elif t.place[node]:
        t.troubles -= 1
        t.troubled[t.place[node] - 1] = t.troubled[t.troubles]
        t.place[t.troubled[t.troubles]] = t.place[node]
        t.place[node] = 0


def _start(t: Tabu) -> None:
    for late in range(2):
        for node in range(t.n):
            if late and t.colors[node] >= t.k:
                t.colors[node] = 0
                for color in range(t.k):
                    if t.clashes[node * t.k + color] < t.clashes[node * t.k + t.colors[node]]:
                        t.colors[node] = color
            elif late or t.colors[node] >= t.k:
                continue
            t.conflicts += t.clashes[node * t.k + t.colors[node]]
            for at in range(t.starts[node], t.starts[node + 1]):
                t.clashes[t.targets[at] * t.k + t.colors[node]] += 1
    for node in range(t.n):
        _review(t, node)
    t.fewest = t.conflicts


def _move(t: Tabu, node: int, color: int) -> None:
    old = t.colors[node]
    k = t.k
    clashes = t.clashes
    t.conflicts += clashes[node * k + color] - clashes[node * k + old]
    t.fewest = min(t.fewest, t.conflicts)
    t.colors[node] = color
    for at in range(t.starts[node], t.starts[node + 1]):
        other = t.targets[at]
        clashes[other * k + old] -= 1
        clashes[other * k + color] += 1
        if t.colors[other] == old or t.colors[other] == color:
            _review(t, other)
    _review(t, node)
    # Long spells with a long tenure let it out of valleys in which the usual one goes round in circles.
    spread: int = 10 << ((t.step >> 14) % 4 * 2 if t.step >> 16 & 1 else 0)
    t.banned[node * k + old] = t.step + t.troubles * 6 // 10 + 1 + random_below(cython.address(t.random), spread)


def _search(t: Tabu, work: Long) -> None:
    while t.conflicts and work > 0 and t.step < 2_000_000_000:
        t.step += 1
        best = 1_000_000_000
        ties = 0
        node: int = t.troubled[random_below(cython.address(t.random), t.troubles)]
        chosen: int = node * t.k + random_below(cython.address(t.random), t.k)
        for i in range(t.troubles):
            row: int = t.troubled[i] * t.k
            own: int = row + t.colors[t.troubled[i]]
            for option in range(row, row + t.k):
                change = t.clashes[option] - t.clashes[own]
                if change <= best and option != own and (t.banned[option] < t.step or t.conflicts + change < t.fewest):
                    ties = ties + 1 if change == best else 1
                    best = change
                    if ties == 1 or not random_below(cython.address(t.random), ties):
                        chosen = option
        node = chosen // t.k
        work -= 20 + t.troubles * t.k + 2 * (t.starts[node + 1] - t.starts[node])
        _move(t, node, chosen % t.k)
