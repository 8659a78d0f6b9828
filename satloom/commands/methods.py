"""--method, for the two commands that take it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from satloom.commands.context import Context
from satloom.errors import CheckFailed, InputError, quote
from satloom.logic.drawing import drawing_format, save_drawing
from satloom.logic.methods import DRAWN, Problem, Values
from satloom.solver.counting import count
from satloom.solver.session import solve_once
from satloom.solver.settings import Settings


def _names(text: str | None) -> list[str]:
    return (text or "").replace(", ", " ").replace(",", " ").split()


class MethodRun:
    """A textbook procedure on one problem. `over` names the variables that tell solutions apart."""

    def __init__(
        self, context: Context, problem: Problem, over: Sequence[str], settings: Settings, prefix: str = ""
    ) -> None:
        self.context, self.problem, self.over, self.settings = context, problem, over, settings
        self.method = method = context.options.method or "cdcl"
        context.refuse(["enumerate", "cluster", "checkpoint"], f"is for the engine, not for the textbook {method}")
        if settings.jobs > 1 or (settings.backend != "cdcl" and not settings.cross_check):
            raise InputError(f"--jobs and --backend are for the engine, not for the textbook {method}")
        context.refuse(["decide"] * (method != "cdcl"), "goes with --method cdcl")
        context.refuse(["order"] * (method != "bdd"), "goes with --method bdd")
        context.refuse(["draw"] * (method not in DRAWN), f"goes with the methods {', '.join(DRAWN)}")
        if context.given("draw"):
            drawing_format(context.options.draw)
        problem.order = [self._known("--order", word, prefix) for word in _names(context.options.order)]
        for word in _names(context.options.decide):
            name = self._known("--decide", word.lstrip("-~!¬"), prefix)
            problem.decisions.append((problem.names.index(name) + 1) * (-1 if word[0] in "-~!¬" else 1))

    def _known(self, flag: str, word: str, prefix: str) -> str:
        for name in (word, prefix + word):
            if name in self.problem.names:
                return name
        raise InputError(f"{flag}: {quote(word)} is not a variable of the formula")

    def _compare(self, ours: int, limit: int | None) -> None:
        if self.settings.cross_check:
            cnf = self.problem.cnf
            theirs = int(solve_once(cnf, self.settings) is not None) if limit == 1 else count(cnf, self.settings, limit)
            if ours != theirs:
                raise CheckFailed(
                    f"{self.method} and the engine disagree: they find {ours} and {theirs} solutions", cnf
                )

    def solve(self, comment: str = "") -> tuple[Values | None, dict[str, Any]]:
        """Prints the steps if asked, or returns them as a JSON field."""
        context = self.context
        answer = self.problem.solve(self.method)
        self._compare(answer.values is not None, 1)
        if context.given("draw"):
            save_drawing(answer.draw(), context.options.draw)
        if context.given("explain") and not context.is_json:
            context.console.print_all(comment + line for line in answer.lines)
        return answer.values, {"steps": list(answer.lines)} if context.given("explain") and context.is_json else {}

    def solutions(self) -> Iterator[Values]:
        found = 0
        limit = self.context.limit
        for values in islice(self.problem.solutions(self.method, self.over), limit and min(limit, 1 << 62)):
            found += 1
            yield values
        self._compare(found, limit)

    def count(self) -> int:
        if self.method != "bdd":
            return sum(1 for _ in self.solutions())
        bdd, root = self.problem.diagram(self.problem.formula)
        hidden = set(self.problem.names) - set(self.over)
        for name in hidden:
            root = bdd.exists(root, name)
        total = bdd.count(root) >> len(hidden)
        total = min(total, self.context.limit or total)
        self._compare(total, self.context.limit)
        return total
