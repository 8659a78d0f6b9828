"""Tells a circuit's format from its content."""

from __future__ import annotations

from collections.abc import Iterator

from satloom import limits
from satloom.circuits.files.aiger import recognise_aiger
from satloom.circuits.files.bench import recognise_bench
from satloom.circuits.files.blif import recognise_blif
from satloom.circuits.files.netlist import Built
from satloom.cnf.relatives import by_start
from satloom.errors import InputError
from satloom.files.formats import formats_named
from satloom.files.identify import BARE, Misfit, identify
from satloom.files.reading import warn, whole_text


def read_circuit(chunks: Iterator[bytes], name: str, format: str | None) -> Built:
    formats, data = formats_named("circuit", format), bytearray()
    for chunk in chunks:
        data += chunk
        limits.check_size(f"bytes in {name}", len(data), limits.TEXT_BYTES)
    if data.startswith(b"aig2 "):
        raise InputError(f"{name}: this is ABC's own compact form; write it as plain AIGER, without -c")
    text = "" if data.startswith(b"aig ") else whole_text(iter([bytes(data)]), name)
    is_whole = bytes(data).rstrip(b"\0 \t\x1a").endswith((b"\n", b"\r"))
    recognisers = {
        "aiger": lambda text: recognise_aiger(text.encode() if text else bytes(data)),
        "blif": lambda text: recognise_blif(text, is_whole),
        "bench": recognise_bench,
    }
    try:
        _, built, notes = identify(text, formats, recognisers)
    except InputError as error:
        is_foreign = isinstance(error, Misfit) and error.evidence == BARE and len(formats) > 1
        if is_foreign and (other := by_start(text)) and "solve equiv" not in other:
            raise InputError(f"{name}: this is {other}") from None
        raise InputError(f"{name}: {'it is not AIGER, BLIF or BENCH' if is_foreign else error}") from None
    if not built.roots:
        raise InputError(f"{name}: the circuit has no outputs")
    for note in notes:
        warn(f"{name}: {note}")
    return built
