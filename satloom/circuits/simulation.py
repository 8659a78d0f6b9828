# cython: infer_types=True, cdivision=True
"""Runs a compact graph on 64 inputs at a time, to find gates that may be equal, and rebuilds it with those merged."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.circuits.graph import Graph, conjoin
    from satloom.native import (
        Bytes,
        Ints,
        Long,
        Word,
        Words,
        bit,
        bytes_of,
        c_int,
        c_long,
        ints_of,
        lowest_bit,
        random_below,
        scramble,
        words_of,
    )

    WIDTH = 16  # words for each node, in a run through all inputs


@cython.cclass
class Classes:
    """Nodes with one hash of all their values so far, up to inversion, are candidates to be equal."""

    g: Graph
    reduced: Graph
    buffers: list[array[int]]
    inputs: int
    watched: Ints  # signals that should never be true
    watching: int
    words: Words
    hashes: Words
    phases: Ints  # each node's value when all inputs are false
    first: Ints  # of its class, as that was when they were formed
    following: Ints  # the next of the class that was not merged away
    last: Ints  # by a class's first
    image: Ints  # in the reduced graph
    node: int
    rival: int
    random: Word
    witness: bytes | None  # inputs that make a watched signal true

    def __init__(self, graph: object, reduced: object, inputs: int, watched: Sequence[int], seed: int) -> None:
        self.g, self.reduced = cython.cast(Graph, graph), cython.cast(Graph, reduced)
        size = self.g.left.size
        self.buffers = held = [
            array("i", watched),
            *[zeros(2 * size) for _ in range(2)],
            *[zeros(size) for _ in range(5)],
        ]
        self.watched, self.words, self.hashes = ints_of(held[0]), words_of(held[1]), words_of(held[2])
        self.phases, self.first, self.following = ints_of(held[3]), ints_of(held[4]), ints_of(held[5])
        self.last, self.image = ints_of(held[6]), ints_of(held[7])
        self.inputs, self.watching, self.random, self.witness = inputs, len(watched), seed % (1 << 62), None
        self._run()
        for node in range(size):
            self.phases[node] = self.words[node] & 1
            self.hashes[node] = 0

    def _run(self) -> None:
        hits = _simulate(self)
        if hits and self.witness is None:
            self.witness = bytes([self.words[node] >> lowest_bit(hits) & 1 for node in range(1, self.inputs + 1)])

    def found(self) -> bytes | None:
        return self.witness

    def scatter(self, rounds: int) -> None:
        """Random inputs, some of them mostly true or mostly false."""
        for turn in range(c_int(rounds)):
            _draw(self, turn % 16)
            self._run()

    def learn(self, values: bytes) -> None:
        """These inputs, and 63 that are one flip away. A 2 stands for any value."""
        _surround(self, bytes_of(values))
        self._run()

    def form(self) -> None:
        leaders: dict[int, int] = {}
        for node in range(self.g.left.size):
            self.first[node] = leaders.setdefault(self.hashes[node], node)
            self.last[node] = node
            self.image[node] = 2 * node
        for node in range(1, self.inputs + 1):
            _keep(self, node)
        self.node = self.inputs + 1

    def next_pair(self) -> tuple[int, int] | None:
        """The next gate and an earlier signal that it may equal, in the reduced graph. None at the end."""
        advance(self)
        return None if self.node == self.g.left.size else (self.image[self.node], _rival_signal(self))

    def settle(self, is_equal: bool) -> None:
        """Merge that pair, or leave the gate as it is."""
        if is_equal:
            self.image[self.node] = _rival_signal(self)
        else:
            _keep(self, self.node)
        self.node += 1

    def images(self, signals: Sequence[int]) -> list[int]:
        return [self.image[c_int(signal >> 1)] ^ (signal & 1) for signal in signals]

    def done(self) -> int:
        return self.node


def _random_word(c: Classes) -> Word:
    random_below(cython.address(c.random), 2)
    word: Word = scramble(c.random)
    return word ^ word >> 32


def _draw(c: Classes, turn: int) -> None:
    for node in range(1, c.inputs + 1):
        word: Word = _random_word(c)
        for _ in range((turn >> 1) - 3):
            word &= _random_word(c)
        c.words[node] = ~word if turn & 1 else word


def _surround(c: Classes, values: Bytes) -> None:
    met = 0
    for node in range(1, c.inputs + 1):
        met += values[node - 1] < 2
    for node in range(1, c.inputs + 1):
        c.words[node] = _random_word(c) if values[node - 1] == 2 else -c_long(values[node - 1])
        if values[node - 1] < 2 and random_below(cython.address(c.random), met) < 63:
            c.words[node] ^= bit(1 + random_below(cython.address(c.random), 63))


def _word(words: Words, signal: int) -> Word:
    return words[signal >> 1] ^ -c_long(signal & 1)


def _simulate(c: Classes) -> Word:
    words, left, right = c.words, c.g.left.data, c.g.right.data
    for node in range(c.g.left.size):
        if node > c.inputs:
            words[node] = _word(words, left[node]) & _word(words, right[node])
        mixed: Word = (c.hashes[node] ^ words[node] ^ -c_long(c.phases[node])) * c_long(6364136223846793005)
        c.hashes[node] = mixed ^ mixed >> 31
    hits: Word = 0
    for i in range(c.watching):
        hits |= _word(words, c.watched[i])
    return hits


def _keep(c: Classes, node: int) -> None:
    if c.first[node] != node:
        c.following[c.last[c.first[node]]] = node
        c.last[c.first[node]] = node


def _rival_signal(c: Classes) -> int:
    return c.image[c.rival] ^ c.phases[c.rival] ^ c.phases[c.node]


def advance(c: Classes) -> None:
    while c.node < c.g.left.size:
        node, first, second = c.node, c.g.left.data[c.node], c.g.right.data[c.node]
        c.image[node] = conjoin(c.reduced, c.image[first >> 1] ^ (first & 1), c.image[second >> 1] ^ (second & 1))
        c.rival = c.first[node]
        while c.hashes[c.rival] != c.hashes[node] and c.following[c.rival]:
            c.rival = c.following[c.rival]
        if c.rival == node or c.hashes[c.rival] != c.hashes[node]:
            _keep(c, node)
        elif _rival_signal(c) != c.image[node]:
            return
        c.node += 1


def _run_block(g: Graph, words: Words, inputs: int, block: Long) -> None:
    for node in range(1, inputs + 1):
        for at in range(WIDTH):
            if node > 6:
                words[node * WIDTH + at] = -((block * WIDTH + at) >> (node - 7) & 1)
            else:
                every: Word = ~c_long(0)
                words[node * WIDTH + at] = ~(every // (bit(1 << (node - 1)) + 1))
    for node in range(inputs + 1, g.left.size):
        first, second = words + c_long(g.left.data[node] >> 1) * WIDTH, words + c_long(g.right.data[node] >> 1) * WIDTH
        flip_first: Word = -c_long(g.left.data[node] & 1)
        flip_second: Word = -c_long(g.right.data[node] & 1)
        out: Words = words + c_long(node) * WIDTH
        for at in range(WIDTH):
            out[at] = (first[at] ^ flip_first) & (second[at] ^ flip_second)


def first_true(graph: object, inputs: int, root: int, start: int, end: int) -> int:
    """The least number whose bits, as inputs, make the root true, or -1; among blocks of 1,024 numbers."""
    g = cython.cast(Graph, graph)
    held = zeros(2 * WIDTH * len(g))
    words, signal, count = words_of(held), c_int(root), c_int(inputs)
    for block in range(c_long(start), c_long(end)):
        _run_block(g, words, count, block)
        for at in range(WIDTH):
            hits: Word = words[c_long(signal >> 1) * WIDTH + at] ^ -c_long(signal & 1)
            if hits:
                return int((block * WIDTH + at) * 64 + lowest_bit(hits))
    return -1
