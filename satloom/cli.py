"""The typer application, built from the table of commands."""

import inspect
import io
import os
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from satloom import __version__
from satloom.commands.table import BAD_INPUT, CLOSED_PIPE, COMMANDS, REQUIRED, Parameter
from satloom.errors import InputError


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"satloom {__version__}")
        raise typer.Exit


def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Turn puzzles and formulas into SAT, and get answers that can be trusted."""


def _declaration(parameter: Parameter) -> inspect.Parameter:
    name, kind, metavar, help, default, flags = parameter
    shown = default not in (None, False, REQUIRED)
    if flags:
        info = typer.Option(default, *flags, metavar=metavar, help=help, show_default=shown)
    else:
        info = typer.Argument(
            default, metavar=metavar if default is REQUIRED else f"[{metavar}]", help=help, show_default=False
        )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=info, annotation=list[str] if kind is list else kind
    )


def _callback(name: str) -> Callable[..., tuple[str, dict[str, Any]]]:
    def callback(**values: Any) -> tuple[str, dict[str, Any]]:
        return name, values

    declarations = list(map(_declaration, COMMANDS[name].parameters))
    callback.__signature__ = inspect.Signature(declarations)  # type: ignore[attr-defined]
    callback.__annotations__ = {declaration.name: declaration.annotation for declaration in declarations}
    return callback


class _PlainFlags:
    """Unless a flag has a metavar, typer's help shows that it takes a <bool>."""

    def get_params(self, context: Any) -> Any:
        parameters = super().get_params(context)  # type: ignore[misc]
        for parameter in parameters:
            parameter.metavar = parameter.metavar or " "
        return parameters


class _Command(_PlainFlags, TyperCommand):
    pass


class _Group(_PlainFlags, TyperGroup):
    pass


def application(words: list[str]) -> typer.Typer:
    """Other packages' puzzles are slow to look for, so that is done only where one may be meant."""
    if not words or words[0] not in (*COMMANDS, "--version"):
        from satloom.commands.plugins import install

        install(words[0] if words and not words[0].startswith("-") else None)
    app = typer.Typer(
        name="solve",
        cls=_Group,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        epilog="Example: solve sudoku examples/grid.txt",
    )
    app.callback()(_main)
    for name, command in COMMANDS.items():
        app.command(name, cls=_Command, help=command.summary, epilog=f"Example: {command.example}")(_callback(name))
    return app


class _Page(io.BytesIO):
    """Takes what typer prints. Left to write for itself, it meets a failure with a traceback or exit code 1."""

    def __init__(self) -> None:
        self.is_terminal = sys.stdout.isatty()

    def isatty(self) -> bool:
        return self.is_terminal


def _discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)  # or Python tries once more at exit, and complains


def _refuse(message: str) -> int:
    try:
        if sys.stderr is not None:
            print(f"error: {message}", file=sys.stderr, flush=True)
    except OSError:
        _discard(2)
    return BAD_INPUT


def _parse(words: list[str]) -> Any:
    """A command's name and values, or an exit code. A mistake in usage is one line."""
    try:
        app = application(words)
        return app(words or ["--help"], prog_name="solve", standalone_mode=False) or (0 if words else BAD_INPUT)
    except InputError as error:
        return _refuse(str(error))
    except SystemExit as end:  # how completion ends
        return end.code or 0
    except Exception as error:  # typer does not export the class of usage errors
        if not hasattr(error, "format_message"):
            raise
        command = f"solve {words[0]}" if words[0] in COMMANDS else "solve"
        return _refuse(f"{' '.join(error.format_message().split())} (see {command} --help)")


def run_typer(words: list[str]) -> int:
    if sys.stdout is None:
        return CLOSED_PIPE
    page, encoding = _Page(), sys.stdout.encoding or "utf-8"
    with redirect_stdout(io.TextIOWrapper(page, encoding, "backslashreplace", write_through=True)):
        outcome = _parse(words)
        text = page.getvalue().decode(encoding)
    if isinstance(outcome, tuple):
        from satloom.commands.runner import run

        return run(*outcome)
    try:
        if text:
            print(text, end="", flush=True)
    except OSError as error:
        _discard(1)
        return CLOSED_PIPE if isinstance(error, BrokenPipeError) else _refuse(f"the output: {error.strerror or error}")
    return int(outcome)
