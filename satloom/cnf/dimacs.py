"""Reads DIMACS CNF as it is found in the wild, and writes it strictly."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator

from satloom import limits
from satloom.cnf.flat import count_zeros
from satloom.cnf.text import Scanner, text_pieces, to_text
from satloom.errors import InputError, quote
from satloom.files.reading import Path, name_of, read_blocks, warn
from satloom.files.writing import output

OTHER_FORMATS = {"wcnf": "weighted CNF", "edge": "a graph; try solve coloring", "col": "a graph; try solve coloring"}


def other_words(scanner: Scanner, blocks: Iterable[str]) -> Iterator[list[str]]:
    """Scan the text. Wherever a word is not a number, yield the words from it to the end of its line."""
    for text in blocks:
        block = text.encode(errors="replace")
        at = 0
        while (at := scanner.scan(block, at)) < len(block):
            end = block.index(b"\n", at)
            yield block[at:end].decode().split() or [block[at:end].decode()]
            at = end


def is_number(word: str) -> bool:
    return word.isascii() and word.isdigit()


def complaint(word: str) -> str:
    if is_number(word.removeprefix("-")):
        return f"the literal {quote(word)} is past the limit of {limits.VARIABLES:,} variables"
    return f"{quote(word)} is not a literal"


class _Reader:
    def __init__(self, name: str) -> None:
        self.name = name
        self.scanner = Scanner(limits.VARIABLES)
        self.header: tuple[int, int] | None = None
        self.projection: list[int] | None = None
        self.title: InputError | None = None  # forgiven if a header follows

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: line {self.scanner.line}: {cause}")

    def take(self, words: list[str]) -> None:
        first, numbers = words[0], self.scanner.numbers
        opens_line = self.scanner.line_is_empty
        if words[:2] == ["c", "ind"] or words[:3] == ["c", "p", "show"]:
            self.take_projection(words[2 if words[1] == "ind" else 3 :])
        elif first.startswith(("#", "//")) or (first[0] in "cC" and opens_line):
            return
        elif first == "c" and not numbers[-1]:
            return
        elif first in ("p", "P") and opens_line:
            self.take_header(words)
        elif self.header is None and not numbers and not is_number(first.removeprefix("-")):
            self.title = self.title or self.error(complaint(first))
        else:
            raise self.error(complaint(first))

    def take_projection(self, words: list[str]) -> None:
        if all(is_number(word) and len(word) < 20 for word in words):
            self.projection = self.projection or []
            self.projection += filter(None, map(int, words))
        elif words[-1] == "0":
            raise self.error("a projection lists variables, as positive numbers")

    def take_header(self, words: list[str]) -> None:
        kind = words[1].lower() if len(words) > 1 else ""
        if kind in OTHER_FORMATS:
            raise self.error(f"not plain CNF: this is {OTHER_FORMATS[kind]}")
        has_comment = len(words) > 4 and words[4].startswith(("c", "#"))
        if kind != "cnf" or (len(words) != 4 and not has_comment) or not all(map(is_number, words[2:4])):
            raise self.error(f"the header should read 'p cnf VARIABLES CLAUSES', not {quote(' '.join(words))}")
        if self.header is not None or self.scanner.numbers:
            raise self.title or self.error("a header must come once, before the clauses")
        self.header = int(words[2][:40]), int(words[3][:40])
        try:
            limits.check_size("variables", self.header[0], limits.VARIABLES)
        except InputError as error:
            raise self.error(str(error)) from None

    def finish(self) -> tuple[array[int], int, list[int] | None]:
        flat, clauses, highest = self.scanner.numbers, self.scanner.zeros, self.scanner.highest
        if self.header is None and (self.title or not flat):
            raise self.title or InputError(f"{self.name}: the file is empty: it has no header and no clause")
        variables, declared = self.header or (highest, None)
        if flat and flat[-1]:
            if declared != clauses + 1 and (declared is not None or not clauses):
                raise InputError(f"{self.name}: clause {clauses + 1} has no closing 0; is the file cut short?")
            warn(f"{self.name}: the last clause has no closing 0; it is read all the same")
            flat.append(0)
            clauses += 1
        elif declared == clauses - 1 and not any(flat[-2:]):
            warn(f"{self.name}: the header does not count the final 0, so it is not read as an empty clause")
            flat.pop()
            clauses -= 1
        if declared not in (None, clauses):
            warn(f"{self.name}: the header declares {declared} clauses, but there are {clauses}")
        if highest > variables:
            warn(f"{self.name}: the header declares {variables} variables, but {highest} is used")
        limits.check_size(f"clauses in {self.name}", clauses, limits.CLAUSES)
        variables = max(variables, highest)
        if self.projection and max(self.projection) > variables:
            raise InputError(f"{self.name}: the projection names variable {max(self.projection)} of {variables}")
        return flat, variables, self.projection and sorted(set(self.projection))


def read_dimacs(path: Path) -> tuple[array[int], int, list[int] | None]:
    """The flat clauses, the number of variables and the projection."""
    reader = _Reader(name_of(path))
    for words in other_words(reader.scanner, read_blocks(path)):
        if words == ["%"] and reader.scanner.line_is_empty and reader.scanner.numbers:  # SATLIB's end mark
            break
        if not (words[0].startswith("%") and not reader.scanner.numbers):
            reader.take(words)
    return reader.finish()


def write_dimacs(
    path: Path, flat: array[int], variables: int, names: dict[int, str], projection: list[int] | None
) -> None:
    with output(path) as stream:
        for var, name in names.items():
            stream.write(f"c var {var} {name if name.isprintable() else repr(name)}\n".encode())
        if projection is not None and len(projection) < variables:
            for start in range(0, len(projection) or 1, 20):
                stream.write(b"c p show " + to_text(array("i", [*projection[start : start + 20], 0])))
        stream.write(f"p cnf {variables} {count_zeros(flat)}\n".encode())
        stream.writelines(text_pieces(flat))
