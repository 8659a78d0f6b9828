"""Reads DIMACS CNF as it is found in the wild, and writes it strictly."""

import re
from array import array
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from satloom import limits
from satloom.cnf import relatives
from satloom.cnf.flat import count_zeros
from satloom.cnf.text import Scanner, text_pieces, to_text
from satloom.errors import InputError, quote, several
from satloom.files.formats import formats_named, formats_of
from satloom.files.reading import Path, name_of, read_blocks, suffix_of, warn
from satloom.files.writing import output

WEIGHT = r"c p weights?( |$)|(c weights?|c? ?w) -?[\d.]+ [-\d.]"


class Content(NamedTuple):
    flat: array  # type: ignore[type-arg]
    variables: int
    projection: list[int] | None
    xors: list[tuple[int, list[int]]]  # each with the number of clauses before it
    weights: list[tuple[str, list[str]]]  # each line's place and words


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
        self.xors: list[tuple[int, list[int]]] = []
        self.weights: list[tuple[str, list[str]]] = []
        self.odd_line = 0  # the first that is not one whole clause, while there is no header

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.name}: line {self.scanner.line}: {cause}")

    def watch(self, blocks: Iterable[str]) -> Iterator[str]:
        """With no header, only the shape of its lines shows that a file of numbers is clauses."""
        for text in blocks:
            first_line = self.scanner.line
            yield text
            if self.header is None and not self.odd_line:
                ends = re.finditer(r"(?m)(?:[1-9]|\d\d)[ \t]*$|^[ \t]*0[ \t]+[-\d]|[ \t]0[ \t]+0\s", text)
                for end in ends:
                    start = text.rfind("\n", 0, end.start()) + 1
                    if re.compile(r"[ \t]*[-+\d]").match(text, start):
                        self.odd_line = first_line + text.count("\n", 0, start)
                        break

    def take(self, words: list[str]) -> None:
        first, numbers = words[0], self.scanner.numbers
        opens_line, line = self.scanner.line_is_empty, " ".join(words)
        if words[:2] == ["c", "ind"] or words[:3] == ["c", "p", "show"]:
            self.take_projection(words[2 if words[1] == "ind" else 3 :])
        elif "w" in line[:5] and opens_line and re.match(WEIGHT, line):
            self.weights.append((f"{self.name}: line {self.scanner.line}", words))
        elif first[0] in "cC" and opens_line or (first == "c" and not numbers[-1]):
            return
        elif first in ("p", "P") and opens_line:
            self.take_header(words)
        elif opens_line and (xor := re.fullmatch(r"x ?((?>-?\d+ )*+-?\d+)", line, re.ASCII)):
            self.take_xor(xor[1].split())
        elif other := relatives.by_line(line, bool(numbers)):
            raise self.error(f"not plain CNF: this is {other}")
        elif first.startswith(("#", "//")):
            return
        elif self.header is None and not numbers and not is_number(first.removeprefix("-")):
            self.title = self.title or self.error(complaint(first))
        else:
            raise self.error(complaint(first))

    def take_xor(self, words: list[str]) -> None:
        if any(self.scanner.numbers[-1:]):
            raise self.error("the clause before this XOR has no closing 0")
        if long := [word for word in words if len(word) > 18 or abs(int(word)) > limits.VARIABLES]:
            raise self.error(complaint(long[0]))
        *literals, end = map(int, words)
        if end or not literals or not all(literals):
            raise self.error("an XOR is one line: x, some literals, and 0")
        self.xors.append((self.scanner.zeros, literals))

    def take_projection(self, words: list[str]) -> None:
        if all(is_number(word) and len(word) < 20 for word in words):
            self.projection = self.projection or []
            self.projection += filter(None, map(int, words))
        elif words[-1] == "0":
            raise self.error("a projection lists variables, as positive numbers")

    def take_header(self, words: list[str]) -> None:
        kind = words[1].lower() if len(words) > 1 else ""
        if other := relatives.by_header(kind):
            raise self.error(f"not plain CNF: this is {other}")
        has_comment = len(words) > 4 and words[4].startswith(("c", "#"))
        if kind not in ("cnf", "xnf") or (len(words) != 4 and not has_comment) or not all(map(is_number, words[2:4])):
            raise self.error(f"the header should read 'p cnf VARIABLES CLAUSES', not {quote(' '.join(words))}")
        if self.header is not None or self.scanner.numbers or self.xors:
            raise self.title or self.error("a header must come once, before the clauses")
        self.header = int(words[2][:40]), int(words[3][:40])
        try:
            limits.check_size("variables", self.header[0], limits.VARIABLES)
        except InputError as error:
            raise self.error(str(error)) from None

    def check_bare(self, suffix: str) -> None:
        """For a file with no header, whose format nobody named."""
        named = next((format for format in formats_of("cnf") if format.has_extension(suffix)), None)
        advice = "add a header 'p cnf VARIABLES CLAUSES', or give --input-format dimacs"
        if named and named.name != "dimacs":
            raise InputError(f"{self.name}: not plain CNF: by its name, this is {named.title}; if not, {advice}")
        if not named and self.odd_line and min(self.scanner.numbers) >= 0:
            raise InputError(f"{self.name}: line {self.odd_line}: not a clause; if this is CNF, {advice}")

    def finish(self) -> Content:
        flat, clauses = self.scanner.numbers, self.scanner.zeros
        highest = max([self.scanner.highest, *(abs(lit) for _, literals in self.xors for lit in literals)])
        if self.header is None and (self.title or not (flat or self.xors)):
            raise self.title or InputError(f"{self.name}: the file is empty: it has no header and no clause")
        variables, declared = self.header or (highest, None)
        if declared is not None and declared != clauses:  # most headers count the XORs too
            declared -= len(self.xors)
        if flat and flat[-1]:
            if declared != clauses + 1 and (declared is not None or not clauses):
                raise InputError(f"{self.name}: clause {clauses + 1} has no closing 0; is the file cut short?")
            warn(f"{self.name}: the last clause has no closing 0; it is read all the same")
            flat.append(0)
            clauses += 1
        elif declared == clauses - 1 and flat and not any(flat[-2:]):
            warn(f"{self.name}: the header does not count the final 0, so it is not read as an empty clause")
            flat.pop()
            clauses -= 1
        if declared is not None and declared != clauses:
            xors = len(self.xors)
            stated = several(declared + xors, "clause")
            warn(f"{self.name}: the header declares {stated}, but there are {clauses + xors}")
        if highest > variables:
            warn(f"{self.name}: the header declares {several(variables, 'variable')}, but {highest} is used")
        limits.check_size(f"clauses in {self.name}", clauses, limits.CLAUSES)
        variables = max(variables, highest)
        if self.projection and max(self.projection) > variables:
            raise InputError(f"{self.name}: the projection names variable {max(self.projection)} of {variables}")
        projection = self.projection and sorted(set(self.projection))
        return Content(flat, variables, projection, self.xors, self.weights)


def read_dimacs(path: Path, format: str | None = None) -> Content:
    reader, formats = _Reader(name_of(path)), formats_named("cnf", format)
    if formats[0].name != "dimacs":
        raise InputError(f"{reader.name}: not plain CNF: this is {formats[0].title}")
    for words in other_words(reader.scanner, reader.watch(read_blocks(path))):
        if words == ["%"] and reader.scanner.line_is_empty and reader.scanner.numbers:  # SATLIB's end mark
            if reader.header is None:  # or else its count of clauses shows any that are lost
                warn(f"{reader.name}: line {reader.scanner.line}: '%' ends the formula; what follows is not read")
            break
        if not (words[0].startswith("%") and not reader.scanner.numbers):
            reader.take(words)
    if reader.header is None and format is None and reader.scanner.numbers and not reader.title:
        reader.check_bare(suffix_of(path))
    return reader.finish()


def write_dimacs(
    path: Path,
    flat: "array[int]",
    variables: int,
    names: dict[int, str],
    projection: list[int] | None,
    weights: Mapping[int, object],
) -> None:
    with output(path) as stream:
        for var, name in names.items():
            stream.write(f"c var {var} {name if name.isprintable() else repr(name)}\n".encode())
        if projection is not None and len(projection) < variables:
            for start in range(0, len(projection) or 1, 20):
                stream.write(b"c p show " + to_text(array("i", [*projection[start : start + 20], 0])))
        stream.write(f"p cnf {variables} {count_zeros(flat)}\n".encode())
        stream.writelines(f"c p weight {literal} {weight} 0\n".encode() for literal, weight in weights.items())
        stream.writelines(text_pieces(flat))
