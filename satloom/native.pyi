"""How the C names of native.pxd look to a type checker. Only the two `limit_` functions exist at run time."""

from array import array
from collections.abc import Callable
from typing import Generic, Self, TypeAlias, TypeVar

_T = TypeVar("_T")

class Pointer(Generic[_T]):
    def __getitem__(self, index: int) -> _T: ...
    def __setitem__(self, index: int, item: _T) -> None: ...
    def __add__(self, offset: int) -> Self: ...
    def __sub__(self, other: Self) -> int: ...

Long: TypeAlias = int
Word: TypeAlias = int
Wide: TypeAlias = int  # two words, for bitwise operators only
Ints: TypeAlias = Pointer[int]
Chars: TypeAlias = Pointer[int]
Bytes: TypeAlias = Pointer[int]
Words: TypeAlias = Pointer[int]
Longs: TypeAlias = Pointer[int]
Address: TypeAlias = object
Hook: TypeAlias = Callable[[Address, int, int], int]
Doubles: TypeAlias = Pointer[float]

DELETE: int  # among a proof's numbers, its `d`
INNER_ZERO: int  # among numbers to write, a 0 that does not end its line

class Vec:
    """A growing array of C ints. `split` and `link` are free for its owner to mark positions."""

    data: Ints
    size: int
    capacity: int
    split: int
    link: int

class Vecs:
    def __add__(self, index: int) -> Vec: ...

class Struct:
    """A subclass under `if not cython.compiled:` is a C struct. Assigning one copies it, so pass its address.

    Its name is for annotations only: its size is `cython.sizeof(items[0])`.
    """

def refit(field: object, old: int, new: int, width: int) -> None:
    """Resize the array at an address from `old` to `new` items, filling with zeros. A size of 0 frees it."""

def make_room(field: object, capacity: object, needed: int, width: int) -> None:
    """Let the array at an address hold `needed` items. `capacity` is the address of its int."""

def reserve(v: Vec, capacity: int) -> None: ...
def release(v: Vec) -> None: ...
def push(v: Vec, item: int) -> None: ...
def push2(v: Vec, first: int, second: int) -> None: ...
def pop(v: Vec) -> int: ...
def sort_pairs(v: Vec) -> None:
    """Sort the (key, item) pairs laid down by `push2`, smallest first."""

def sort_distinct(v: Vec) -> None:
    """As `sort_pairs`, and faster, when no two keys are equal and none is negative."""

def count_wave(source: Words, target: Words, rows: Words, wave: Ints, size: int, blocks: int, hits: Words) -> None:
    """Add a wave to a frame of `columns.py`. It holds the first line of each true literal's row, padded to fours.

    `hits` gets a byte for each block, with a bit for each word in which a clause is unit or false.
    """

def limit_blocks(size: int = ...) -> None:
    """Lets tests make each allocation of more bytes than this fail."""

def limit_vectors(bits: int) -> int:
    """Lets tests reach the loops for narrower processors. Gives the width that runs from now on."""

def aligned(address: object) -> Words:
    """The next start of a cache line."""

def to_array(v: Vec) -> array[int]: ...
def random_below(state: object, bound: int) -> int: ...
def scramble(word: int) -> int:
    """A hash, best in its high bits."""

def bit(index: int) -> int:
    """The bit of `index` within its 64-bit word."""

def popcount(word: int) -> int: ...
def lowest_bit(word: int) -> int: ...
def prefetch(address: object) -> None: ...
def spread(number: int) -> Word:
    """Its lowest bit, in every place of a word."""

def c_int(number: int) -> int: ...
def c_long(number: int) -> int: ...
def bytes_of(buffer: object) -> Bytes:
    """The memory of a buffer, valid until that is resized or dropped."""

def ints_of(buffer: object) -> Ints: ...
def longs_of(buffer: object) -> Longs: ...
def doubles_of(buffer: object) -> Doubles: ...
def words_of(buffer: object) -> Words: ...
def wides_of(buffer: object) -> Pointer[Wide]: ...
def memcpy(target: object, source: object, size: int) -> None: ...
def memmove(target: object, source: object, size: int) -> None: ...
def memset(target: object, byte: int, size: int) -> None: ...
def log10(x: float) -> float: ...
def pow(x: float, y: float) -> float: ...
def sqrt(x: float) -> float: ...
def check_signals() -> int: ...
