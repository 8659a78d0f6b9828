"""solve smt"""

from __future__ import annotations

from contextlib import closing

from satloom.commands.console import json_line
from satloom.commands.context import Context
from satloom.commands.table import SOLVED
from satloom.commands.theories import THEORIES, choose_theory
from satloom.errors import InputError, quote
from satloom.files.reading import name_of, read_blocks
from satloom.logic.smt.script import Script


def run(context: Context) -> int:
    options, settings = context.options, context.settings()
    if options.method not in (None, *THEORIES):
        raise InputError(f"--method is {' or '.join(THEORIES)}, not {quote(options.method)}")
    choose_theory(context, settings)
    name = name_of(options.source)
    try:
        with closing(Script(settings)) as script:
            for command, reply in script.run(read_blocks(options.source)):
                key = "status" if command.startswith("check-sat") else "reply"
                context.console.print(json_line({key: reply}) if context.is_json else reply)
                context.console.flush()
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(f"{name}:") else f"{name}: {error}") from None
    return SOLVED
