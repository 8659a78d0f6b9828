"""Runs SMT-LIB commands, and words the replies as z3 does."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from satloom import __version__
from satloom.encoders.expressions import TRUE, Bool, Expression, Formula, Real, postorder
from satloom.errors import InputError, quote
from satloom.logic.smt.syntax import Group, read_commands, refuse, symbol, text_of, value_text
from satloom.logic.smt.terms import Macro, Translator, is_pairs, sort_of
from satloom.model import Model, Solution
from satloom.model.explain import conflicting
from satloom.solver.settings import Settings

# Each command's arguments: s a symbol, g a group, t either; after ? they may be left out.
SHAPES = {
    "set-logic": "s",
    "set-info": "s?t",
    "set-option": "s?t",
    "declare-const": "st",
    "declare-fun": "sgt",
    "define-const": "stt",
    "define-fun": "sgtt",
    "assert": "t",
    "check-sat": "",
    "check-sat-assuming": "g",
    "get-model": "",
    "get-value": "g",
    "get-unsat-core": "",
    "get-unsat-assumptions": "",
    "get-info": "s",
    "push": "?s",
    "pop": "?s",
    "reset": "",
    "reset-assertions": "",
    "echo": "s",
    "exit": "",
}


class _Level(NamedTuple):
    """`repeats` levels pushed at once, and how much there was before them."""

    repeats: int
    symbols: int
    assertions: int


class _Unavailable(Exception):
    """z3 reports these on stdout, and goes on."""


class Script:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.print_success = False
        self._model: Model | None = None
        self._reset(Group())

    def run(self, blocks: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Each reply, with the name of its command."""
        is_empty = True
        for command in read_commands(blocks):
            is_empty = False
            name = command[0] if command and isinstance(command[0], str) else text_of(command)
            if name not in SHAPES:
                raise refuse(command, f"the command {quote(name)} is not supported")
            shape = SHAPES[name].replace("?", "")
            fits = all(
                kind in ("t", "s" if isinstance(arg, str) else "g")
                for kind, arg in zip(shape, command[1:], strict=False)
            )
            if not fits or not len(SHAPES[name].partition("?")[0]) <= len(command) - 1 <= len(shape):
                raise refuse(command, f"{name} has the wrong arguments")
            try:
                reply = (
                    None
                    if name in ("exit", "set-info")
                    else getattr(self, "_" + name.replace("-", "_"))(command, *command[1:])
                )
            except _Unavailable as error:
                reply = f'(error "line {command.line}: {error} is not available")'
            if reply is not None or self.print_success:
                yield name, "success" if reply is None else reply
            if name == "exit":
                return
        if is_empty:
            raise InputError("the file is empty: it has no command")

    def close(self) -> None:
        """Drop the solver; the next check builds one from the assertions in force."""
        if self._model is not None:
            self._model._close()
        self._model, self._added = None, 0

    def _reset(self, command: Group) -> None:
        self.close()
        self._terms = Translator(self.settings.deadline)
        self._constants: dict[str, tuple[str, Bool | Real]] = {}  # with the name as it was written
        self._assertions: list[tuple[Formula, str | None]] = []
        self._levels: list[_Level] = []
        self._assumed: dict[str, Formula] = {}
        self._outcome: Solution | bool | None = None  # False: unsat

    _reset_assertions = _reset

    def _set_logic(self, command: Group, logic: str) -> None:
        if symbol(logic) != "QF_LRA":
            raise refuse(command, f"the logic {quote(logic)} is not supported; only QF_LRA is")

    def _set_option(self, command: Group, option: str, value: Any = None) -> None:
        if option == ":print-success":
            self.print_success = value == "true"

    def _get_info(self, command: Group, key: str) -> str:
        known = {":name": '"satloom"', ":version": f'"{__version__}"', ":error-behavior": "immediate-exit"}
        return f"({key} {known[key]})" if key in known else "unsupported"

    def _echo(self, command: Group, text: str) -> str:
        return text[1:-1].replace('""', '"') if text[0] == '"' else text

    def _sort(self, command: Group, sort: Any) -> str:
        if sort not in ("Bool", "Real"):
            raise refuse(command, f"the sort {quote(text_of(sort))} is not supported; QF_LRA has Bool and Real")
        return str(sort)

    def _bind(self, command: Group, name: str, meaning: Any) -> None:
        if symbol(name) in self._terms.symbols:
            raise refuse(command, f"{quote(symbol(name))} is already declared")
        self._terms.symbols[symbol(name)] = meaning

    def _term(self, command: Group, term: Any, sort: str | None, bound: dict[str, Any] | None = None) -> Any:
        self._terms.labels.clear()
        value = self._terms.translate(term, command, bound)
        if sort not in (None, sort_of(value)):
            raise refuse(command, f"{quote(text_of(term))} is {sort_of(value)}, where {sort} is needed")
        for label, named in self._terms.labels if bound is None else ():
            self._bind(command, label, named)
        return value

    def _declare_const(self, command: Group, name: str, sort: Any) -> None:
        variable = (Bool if self._sort(command, sort) == "Bool" else Real)(symbol(name) or "||")
        self._bind(command, name, variable)
        self._constants[symbol(name)] = name, variable

    def _declare_fun(self, command: Group, name: str, arguments: Group, sort: Any) -> None:
        if arguments:
            raise refuse(command, f"{quote(name)} is an uninterpreted function, and outside QF_LRA")
        self._declare_const(command, name, sort)

    def _define_const(self, command: Group, name: str, sort: Any, body: Any) -> None:
        self._bind(command, name, self._term(command, body, self._sort(command, sort)))

    def _define_fun(self, command: Group, name: str, parameters: Group, sort: Any, body: Any) -> None:
        if not parameters:
            self._define_const(command, name, sort, body)
            return
        if not is_pairs(parameters):
            raise refuse(command, "define-fun takes a list of (name sort) pairs")
        sorts = {symbol(parameter): self._sort(command, kind) for parameter, kind in parameters}
        self._terms.is_trial = True  # it finds faults now, though a product of parameters is linear or not only in use
        try:
            self._term(
                command,
                body,
                self._sort(command, sort),
                {p: TRUE if kind == "Bool" else 1 for p, kind in sorts.items()},
            )
        finally:
            self._terms.is_trial = False
        self._bind(command, name, Macro(sorts, body))

    def _assert(self, command: Group, term: Any) -> None:
        formula = self._term(command, term, "Bool")
        is_named = isinstance(term, Group) and term[0] == "!" and ":named" in term[2:-1]
        self._assertions.append((formula, self._terms.labels[-1][0] if is_named and self._terms.labels else None))
        self._outcome = None

    def _count(self, command: Group, levels: str) -> int:
        if not (levels.isascii() and levels.isdigit() and len(levels) < 19):
            raise refuse(command, f"{command[0]} takes a number, not {quote(levels)}")
        self._outcome = None
        return int(levels)

    def _push(self, command: Group, levels: str = "1") -> None:
        self._levels.append(_Level(self._count(command, levels), len(self._terms.symbols), len(self._assertions)))

    def _pop(self, command: Group, levels: str = "1") -> None:
        count = self._count(command, levels)
        while count:
            if not self._levels:
                raise refuse(command, "pop goes below the first level")
            level = self._levels.pop()
            if level.repeats > count:
                self._levels.append(level._replace(repeats=level.repeats - count))
            count -= min(count, level.repeats)
            del self._assertions[level.assertions :]
            while len(self._terms.symbols) > level.symbols:
                self._constants.pop(self._terms.symbols.popitem()[0], None)
            self.close()

    def _check_sat(self, command: Group) -> str:
        return self._check_sat_assuming(command, Group())

    def _check_sat_assuming(self, command: Group, assumptions: Group) -> str:
        self._assumed = {text_of(term): self._term(command, term, "Bool") for term in assumptions}
        self._model = model = self._model or Model()
        model._deadline = self.settings.deadline
        model.add([formula for formula, _ in self._assertions[self._added :]])
        self._added = len(self._assertions)
        self._outcome = model._solve(self.settings, list(self._assumed.values())) or False
        return "sat" if self._outcome else "unsat"

    def _value(self, value: Any) -> str:
        if not isinstance(self._outcome, Solution):
            raise _Unavailable("model")
        if isinstance(value, Expression):  # a constant that no assertion mentions may be anything
            leaves = [node for node in postorder([value]) if isinstance(node, Bool | Real)]
            value = value.evaluate({leaf.name: self._outcome.get(leaf.name, 0) for leaf in leaves})
        return value_text(value)

    def _get_model(self, command: Group) -> str:
        self._value(TRUE)
        constants = self._constants.values()
        return "\n".join(
            ["(", *(f"  (define-fun {n} () {sort_of(v)}\n    {self._value(v)})" for n, v in constants), ")"]
        )

    def _get_value(self, command: Group, terms: Group) -> str:
        return (
            "("
            + "\n ".join(f"({text_of(term)} {self._value(self._term(command, term, None))})" for term in terms)
            + ")"
        )

    def _core(self, given: list[Formula], groups: dict[str, Formula]) -> str:
        if self._outcome is not False or self._model is None:
            raise _Unavailable("unsat core")
        return (
            f"({' '.join(conflicting(self._model, given, {k: [f] for k, f in groups.items()}, self.settings) or ())})"
        )

    def _get_unsat_core(self, command: Group) -> str:
        named = {label: formula for formula, label in self._assertions if label}
        return self._core([formula for formula, label in self._assertions if not label], self._assumed | named)

    def _get_unsat_assumptions(self, command: Group) -> str:
        return self._core([formula for formula, _ in self._assertions], self._assumed)
