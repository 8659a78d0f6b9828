"""Output files appear whole or not at all, and never over an input."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any

from satloom.errors import InputError
from satloom.files.reading import Path, name_of


def _is_device(path: Path) -> bool:
    name = os.fspath(path)
    return name.startswith(("/dev/std", "/dev/fd/")) or (os.path.exists(name) and not os.path.isfile(name))


def _same_file(first: str, second: str) -> bool:
    try:
        return os.path.samestat(os.fstat(0) if first == "-" else os.stat(first), os.stat(second))
    except (OSError, ValueError):
        return "\0" not in first and os.path.realpath(first) == os.path.realpath(second)


def check_outputs(inputs: Iterable[str], outputs: Iterable[str | None]) -> None:
    """Refuse, before any work, outputs that cannot be written or would replace a file in use."""
    taken = list(inputs)
    for path in outputs:
        if path is None or path == "-":
            continue
        if os.path.isdir(path) or not path:
            raise InputError(f"{name_of(path)}: is a folder; name a file to write")
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"{name_of(path)}: cannot be written: there is no such folder")
        if not _is_device(path) and any(_same_file(other, path) for other in taken):
            raise InputError(f"{name_of(path)}: is the input or another output; choose a different name")
        taken.append(path)


def _compressed(stream: IO[bytes], name: str) -> Any:
    if name.endswith(".gz"):
        import gzip

        return gzip.GzipFile("", "wb", 3, stream, mtime=0)
    if name.endswith(".xz"):
        import lzma

        return lzma.open(stream, "wb", preset=1)
    if name.endswith(".bz2"):
        import bz2

        return bz2.open(stream, "wb")
    return stream


@contextmanager
def output(path: Path) -> Iterator[IO[bytes]]:
    """A stream, compressed by extension, that takes the place of `path` only if the block succeeds."""
    if path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        return
    direct = _is_device(path)
    target = os.path.realpath(path)
    draft = os.fspath(path) if direct else os.path.join(os.path.dirname(target), f".satloom-{os.urandom(6).hex()}")
    try:
        with ExitStack() as stack:
            stream = stack.enter_context(open(draft, "ab" if direct else "xb"))
            yield stack.enter_context(_compressed(stream, os.fspath(path).lower()))
        if not direct:
            with suppress(OSError):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{name_of(path)}: cannot be written: {error.strerror}") from None
    finally:
        if not direct:
            with suppress(OSError):
                os.unlink(draft)


def write_text(path: Path, text: str) -> None:
    with output(path) as stream:
        stream.write(text.encode(errors="backslashreplace"))
