"""The one reading path: stdin, compression by content, encodings, line ends."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import Any

from satloom import limits
from satloom.errors import InputError, InputWarning, TimeLimit

Path = str | os.PathLike[str]

CHUNK = 1 << 18
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WORKBOOK_PARTS = frozenset(("xl/workbook.xml", "xl/workbook.bin", "content.xml"))
LOOKALIKES = {
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\ufeff\u200b")),
    **dict.fromkeys(map(ord, "\u0085\u2028\u2029"), "\n"),
    **{0xFF10 + digit: str(digit) for digit in range(10)},
    0x2212: "-",
}


def name_of(path: Path) -> str:
    name = os.fspath(path)
    return "stdin" if name == "-" else name if name.isprintable() and name else repr(name)


def warn(message: str) -> None:
    """It points at the user's own line, however deep the call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("satloom.", "functools", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def _decompressed(stream: Any, name: str) -> Any:
    head = stream.peek(10)
    if head.startswith(b"\x1f\x8b"):
        import gzip

        return gzip.open(stream)
    if head.startswith(b"\xfd7zXZ\0"):
        import lzma

        return lzma.open(stream)
    if head.startswith(b"BZh") and head[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        import bz2

        return bz2.open(stream)
    if head.startswith(b"PK\3\4"):
        import zipfile

        stream = stream if stream.seekable() else io.BytesIO(stream.read())
        archive = zipfile.ZipFile(stream)
        if not WORKBOOK_PARTS.isdisjoint(archive.namelist()):
            stream.seek(0)
            return stream
        members = [m for m in archive.namelist() if not m.endswith("/") and not m.startswith("__MACOSX")]
        if len(members) != 1:
            raise InputError(f"{name}: a zip archive of {len(members)} files; unpack the one you mean")
        return archive.open(members[0])
    if head.startswith(b"\x28\xb5\x2f\xfd"):
        raise InputError(f"{name}: compressed with zstd; unpack it, or use gzip, xz or bzip2")
    return stream


def byte_chunks(path: Path) -> Iterator[bytes]:
    """A file's content, unpacked, as soon as it arrives. `-` is stdin."""
    name = name_of(path)
    total = 0
    with ExitStack() as stack:
        try:
            source = open(sys.stdin.fileno(), "rb", closefd=False) if path == "-" else open(path, "rb")
            stream = stack.enter_context(_decompressed(stack.enter_context(source), name))
            while chunk := stream.read1(CHUNK):
                total += len(chunk)
                limits.check_size(f"bytes in {name}", total, limits.FILE_BYTES)
                yield chunk
        except (InputError, TimeLimit, MemoryError):
            raise
        except Exception as error:  # each decompressor has errors of its own
            cause = getattr(error, "strerror", None) or f"damaged or cut short ({error})"
            raise InputError(f"{name}: {cause}") from None


def is_workbook(head: bytes) -> bool:
    """Of what `byte_chunks` gives, which unpacks every other zip archive."""
    return head.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))


def _encoding(head: bytes) -> str:
    for mark, encoding in MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2].count(0), head[1:400:2].count(0)
    if 3 * max(even, odd) > len(head[:400]) and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return "utf-8"


def _decoded(chunks: Iterator[bytes], name: str) -> Iterator[str]:
    head = next(chunks, b"")
    if is_workbook(head):
        raise InputError(f"{name}: a workbook, not text")
    encoding = _encoding(head)
    decoder = codecs.getincrementaldecoder(encoding)()
    plain, lines = True, 1
    for chunk in chain([head], chunks, [b""]):
        if encoding in ("utf-8", "cp1252") and b"\0" in chunk:
            advice = "; for a circuit (AIGER), try solve equiv or solve fraig" * head.startswith(b"aig ")
            raise InputError(f"{name}: a binary file, not text{advice}")
        pending = decoder.getstate()[0]
        try:
            text = decoder.decode(chunk, not chunk)
        except UnicodeDecodeError as error:
            before = error.object[: error.start]
            if encoding != "utf-8" or not plain or not before.isascii():
                line = lines + before.count(b"\n")
                raise InputError(f"{name}: line {line}: not valid {encoding.upper()} text; save it as UTF-8") from None
            warn(f"{name}: not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8")
            encoding = "cp1252"
            decoder = codecs.getincrementaldecoder(encoding)("backslashreplace")
            text = decoder.decode(pending + chunk)
        plain, lines = plain and text.isascii(), lines + text.count("\n")
        yield text


def tidy(text: str) -> str:
    """One kind of line end, space, digit and accent; and none of what pasting brings, such as Markdown's fences."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\x1a", "")
    if "`" in text or "\x1b" in text:
        text = re.sub(r"(?m)^\ufeff?```\w* *$|\x1b\[[0-9;]*m", "", text)
    if text.isascii():
        return text
    import unicodedata

    return unicodedata.normalize("NFC", text.translate(LOOKALIKES))


def text_blocks(chunks: Iterator[bytes], name: str) -> Iterator[str]:
    """Tidy text, in blocks of whole lines that each end in a newline."""
    pieces: list[str] = []
    size = 0
    for text in _decoded(chunks, name):
        cut = text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1
        if cut:
            yield tidy("".join([*pieces, text[:cut]]))
            pieces, size = [], 0
        pieces.append(text[cut:])
        size += len(text) - cut
        limits.check_size(f"characters on one line of {name}", size, limits.TEXT_BYTES)
    if rest := tidy("".join(pieces)):
        yield rest if rest.endswith("\n") else rest + "\n"


def read_blocks(path: Path) -> Iterator[str]:
    return text_blocks(byte_chunks(path), name_of(path))


def whole_text(chunks: Iterator[bytes], name: str) -> str:
    blocks = []
    size = 0
    for block in text_blocks(chunks, name):
        size += len(block)
        limits.check_size(f"characters in {name}", size, limits.TEXT_BYTES)
        blocks.append(block)
    text = "".join(blocks)
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    return text


def read_text(path: Path) -> str:
    return whole_text(byte_chunks(path), name_of(path))


def suffix_of(path: Path) -> str:
    """The extension in lower case, under any that marks compression."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in (".gz", ".xz", ".bz2", ".zip") else suffix
