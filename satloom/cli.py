"""The typer application, built from the table of commands."""

import inspect
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from satloom import __version__
from satloom.commands.table import BAD_INPUT, COMMANDS, REQUIRED, Parameter

app = typer.Typer(
    name="solve",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help"]},
    epilog="Example: solve sudoku examples/grid.txt",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"satloom {__version__}")
        raise typer.Exit


@app.callback()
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
        info = typer.Option(default, *flags, metavar=metavar or " ", help=help, show_default=shown)
    else:
        info = typer.Argument(
            default, metavar=metavar if default is REQUIRED else f"[{metavar}]", help=help, show_default=False
        )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=info, annotation=list[str] if kind is list else kind
    )


def _callback(name: str) -> Callable[..., None]:
    def callback(**values: Any) -> None:
        from satloom.commands.runner import run

        raise typer.Exit(run(name, values))

    declarations = list(map(_declaration, COMMANDS[name].parameters))
    callback.__signature__ = inspect.Signature(declarations)  # type: ignore[attr-defined]
    callback.__annotations__ = {declaration.name: declaration.annotation for declaration in declarations}
    return callback


for _name, _command in COMMANDS.items():
    app.command(_name, help=_command.summary, epilog=f"Example: {_command.example}")(_callback(_name))


def run_typer(words: list[str]) -> int:
    """Run the application, with a mistake in usage as one line."""
    try:
        return int(app(words or ["--help"], prog_name="solve", standalone_mode=False) or (0 if words else BAD_INPUT))
    except Exception as error:  # typer does not export the class of usage errors
        if not hasattr(error, "format_message"):
            raise
        command = f"solve {words[0]}" if words[0] in COMMANDS else "solve"
        print(f"error: {' '.join(error.format_message().split())} (see {command} --help)", file=sys.stderr)
        return BAD_INPUT
