"""Reading a grid puzzle, in whichever of its forms it comes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Self

from satloom.errors import InputError, quote
from satloom.files.formats import formats_named
from satloom.files.identify import Reading, identify
from satloom.files.reading import Path, name_of, read_text, report, suffix_of, tidy
from satloom.keywords import spell_checked
from satloom.puzzles.grids.parts import parts_of
from satloom.puzzles.grids.text import Found

Recognisers = Mapping[str, Callable[[str], Reading[Found]]]


@spell_checked
class Readable:
    _kind = "grid puzzle"  # in the table of formats

    @classmethod
    @abstractmethod
    def _recognisers(cls) -> Recognisers: ...

    @classmethod
    def parse(cls, text: str, *, format: str | None = None, relaxed: bool = False) -> Self:
        """Read one puzzle from text.

        The text may be in any form that the puzzle's command reads, which includes what `str(puzzle)` gives. A game id
        from Simon Tatham's puzzle collection may be bare, in a link or in a saved game. A link to puzz.link or pzv.jp
        is decoded, and never fetched. `#`, `//` and `%` start a comment.

        Args:
            text: The puzzle.
            format: The name of the format. By default, the content decides. The names are `"link"`, `"game-id"` and
                `"grid"`. In place of `"grid"`, a `Nonogram` has `"json"`, `"non"` and `"lists"`, and a `KenKen` has
                `"cages"` and `"map"`.
            relaxed: Whether to take the likely reading of input that leaves a doubt, such as input that looks cut
                short. The doubt is then an `InputWarning`, not an error.

        Returns:
            The puzzle.

        Raises:
            InputError: The text fits no format, can be read in ways that differ, or holds more than one puzzle.

        Example:
            >>> from satloom import Nonogram, Slitherlink
            >>> Slitherlink.parse("3x2t0:3a1a2a").solve()
            [[1, 0, 0], [1, 1, 1]]
            >>> Nonogram.parse('{"rows": [[2], [1]], "columns": [[2], [1]]}').solve()
            [[1, 1], [1, 0]]
        """
        if not isinstance(text, str):
            raise InputError(f"{cls.__name__}.parse takes text, not {quote(text)}")
        return cls._only(cls._all(tidy(text), "the text", format, "", relaxed), "the text")

    @classmethod
    def read(cls, path: Path, *, format: str | None = None, relaxed: bool = False) -> Self:
        """Read the one puzzle in a file.

        The file may be compressed, and may be in any form that the puzzle's command reads. For a file of several
        puzzles, use `read_all`.

        Args:
            path: The file to read, or `"-"` for standard input.
            format: The name of the format. By default, the content decides. The names are `"link"`, `"game-id"` and
                `"grid"`. In place of `"grid"`, a `Nonogram` has `"json"`, `"non"` and `"lists"`, and a `KenKen` has
                `"cages"` and `"map"`.
            relaxed: Whether to take the likely reading of input that leaves a doubt, such as input that looks cut
                short. The doubt is then an `InputWarning`, not an error.

        Returns:
            The puzzle.

        Raises:
            InputError: The file cannot be opened, fits no format, can be read in ways that differ, or holds more than
                one puzzle.

        Example:
            >>> from satloom import KenKen, Nonogram
            >>> Nonogram.read("examples/boat.non")
            <Nonogram: 10 rows, 10 columns>
            >>> KenKen.read("examples/kenken.txt").count()
            1
        """
        return cls._only(cls.read_all(path, format=format, relaxed=relaxed), name_of(path))

    @classmethod
    def read_all(cls, path: Path, *, format: str | None = None, relaxed: bool = False) -> dict[int, Self]:
        r"""Read all the puzzles in a file.

        A file of links, or of game ids from Simon Tatham's puzzle collection, may hold many puzzles, one on each line.
        In any other format, each of several puzzles stands under a line such as `# puzzle 2`. That is how
        `--generate --number` prints them, and what it prints with `--json` is read too.

        Args:
            path: The file to read, or `"-"` for standard input.
            format: The name of the format. By default, the content decides. The names are `"link"`, `"game-id"` and
                `"grid"`. In place of `"grid"`, a `Nonogram` has `"json"`, `"non"` and `"lists"`, and a `KenKen` has
                `"cages"` and `"map"`.
            relaxed: Whether to take the likely reading of input that leaves a doubt, such as input that looks cut
                short. The doubt is then an `InputWarning`, not an error.

        Returns:
            A dict from line numbers, which count from 1, to the puzzles on those lines.

        Raises:
            InputError: The file cannot be opened, fits no format, or can be read in ways that differ.

        Example:
            >>> from pathlib import Path
            >>> from satloom import Slitherlink
            >>> _ = Path("loops.txt").write_text("# two puzzles\n3x2t0:3a1a2a\n2x1t0:4a\n")
            >>> {line: puzzle.count() for line, puzzle in Slitherlink.read_all("loops.txt").items()}
            {2: 1, 3: 1}
        """
        return cls._all(read_text(path), name_of(path), format, suffix_of(path), relaxed)

    @classmethod
    def _only(cls, puzzles: dict[int, Self], name: str) -> Self:
        first, *others = puzzles
        if others:
            raise InputError(f"{name}: line {others[0]}: a second puzzle starts here; give one at a time")
        return puzzles[first]

    @classmethod
    def _all(cls, text: str, name: str, format: str | None, suffix: str, relaxed: bool) -> dict[int, Self]:
        recognisers, puzzles = cls._recognisers(), dict[int, Self]()
        if not (formats := [one for one in formats_named(cls._kind, format) if one.name in recognisers]):
            raise InputError(f"{cls.__name__} has no format {quote(format)}; its formats are {', '.join(recognisers)}")
        try:
            parts = parts_of(text)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        for part in parts:
            where = ""
            try:
                _, found, notes = identify(part.text, formats, recognisers, "" if part.is_quoted else suffix)
                for line, arguments in found:
                    where = f"line {line}: "
                    if puzzles.setdefault(part.line(line), puzzle := cls(*arguments)) is not puzzle:
                        raise InputError("a second puzzle starts in the same line")
            except InputError as error:
                raise InputError(f"{name}: {part.placed(f'{where}{error}')}") from None
            report(name, [*map(part.placed, notes)], relaxed)
        return puzzles
