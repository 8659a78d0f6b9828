"""Command lines as the user's shell writes them: a POSIX shell's, or on Windows PowerShell's."""

from __future__ import annotations

import glob
import os
import re
import shlex
from collections.abc import Iterable

IS_WINDOWS = os.name == "nt"


def split(line: str) -> list[str]:
    """On Windows a backslash divides a path, and an apostrophe inside a word is part of a name."""
    if not IS_WINDOWS:
        return shlex.split(line)
    words = []
    for single, other, stray in re.findall(r"""('(?:''|[^'])*')|((?!')(?:"[^"]*"|[^\s"])+)|(\S)""", line):
        if stray:
            raise ValueError("No closing quotation")
        words.append(single[1:-1].replace("''", "'") if single else other.replace('"', ""))
    return words


def expanded(word: str) -> list[str]:
    """The files that an argument such as *.cnf or ~\\a.cnf names. On Windows, the shell leaves that to the program."""
    word = os.path.expanduser(word) if re.match(r"~[\\/]", word) else word
    is_pattern = re.search(r"[*?].*\.[a-zA-Z]\w*\Z|[\\/]\*\Z", word)  # and not a Sudoku with such blanks
    return (sorted(glob.glob(word.replace("[", "[[]"))) if is_pattern else []) or [word]


def _single_quoted(word: str) -> str:
    """For PowerShell, to which curly quotes are quotes too."""
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"


def as_argument(line: str) -> str:
    """A command line with no double quotes around its words, since Windows PowerShell would drop them."""
    if not IS_WINDOWS:
        return line
    return " ".join(word if re.fullmatch(r"[^\s'\"]+", word) else _single_quoted(word) for word in split(line))


def _for_windows(word: str) -> str:
    """Where it can be, in a way that cmd.exe reads alike."""
    if re.fullmatch(r"(?!-\w+[.:])[\w:./\\=+-]+", word):
        return word
    if not re.search(r'["$`%!\n\u201c-\u201e]|\\\Z', word):
        return f'"{word}"'
    return _single_quoted(word)


def join(words: Iterable[str]) -> str:
    return " ".join(map(_for_windows if IS_WINDOWS else shlex.quote, words))
