"""Tells a circuit's format from its content."""

from __future__ import annotations

from collections.abc import Iterator

from satloom import limits
from satloom.circuits.files.aiger import recognise_aiger
from satloom.circuits.files.bench import recognise_bench
from satloom.circuits.files.blif import recognise_blif
from satloom.circuits.files.foreign import read_or_redirect
from satloom.circuits.files.netlist import Built
from satloom.errors import InputError
from satloom.files.formats import formats_named
from satloom.files.reading import whole_text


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
        "aiger": lambda text: recognise_aiger(text.encode() if text else bytes(data), is_whole),
        "blif": lambda text: recognise_blif(text, is_whole),
        "bench": recognise_bench,
    }
    built = read_or_redirect(text, name, formats, recognisers, "solve equiv", "it is not AIGER, BLIF or BENCH")
    if not built.roots:
        raise InputError(f"{name}: the circuit has no outputs")
    return built
