"""How to solve: the keywords that every `solve`, `solutions` and `count` shares."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypedDict

from satloom import limits
from satloom.errors import InputError, quote
from satloom.files.reading import Path

if TYPE_CHECKING:
    from satloom.solver.theory import Arithmetic


class Options(TypedDict, total=False):
    backend: str
    cross_check: bool
    timeout: float | None
    seed: int
    jobs: int
    executor: Any
    enumerate: str | None
    checkpoint: Path | None


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def backend_name(name: str) -> str:
    """`cdcl`, or the PySAT solver that `name` stands for."""
    if name == "cdcl":
        return name
    from satloom.solver.backends.pysat import canonical_name

    return canonical_name(name)


class Settings:
    """Checked options, with the clock started."""

    def __init__(
        self,
        *,
        backend: str = "cdcl",
        cross_check: bool = False,
        timeout: float | None = None,
        seed: int = 0,
        jobs: int = 1,
        executor: Any = None,
        enumerate: str | None = None,
        checkpoint: Path | None = None,
    ) -> None:
        self.deadline = limits.deadline_after(timeout)
        self.backend = backend_name(backend)
        self.cross_check = cross_check
        self.seed = limits.whole_number("the seed", seed)
        self.jobs = limits.whole_number("the number of jobs", jobs, 0) or _cores()
        limits.check_size("jobs", self.jobs, limits.JOBS)
        self.executor = executor
        self.checkpoint = checkpoint
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(f"the executor must be a concurrent.futures.Executor or a Dask client: {quote(executor)}")
        if enumerate not in (None, "native", "blocking"):
            raise InputError(f"unknown way to enumerate {quote(enumerate)}; the ways are native and blocking")
        if enumerate == "native" and self.backend != "cdcl":
            raise InputError(f"{self.backend} enumerates by blocking clauses only; native needs the cdcl backend")
        self.blocking = enumerate == "blocking"
        self.switches: dict[str, int] = {}
        self.arithmetic: Callable[[], Arithmetic] | None = None  # in place of simplex
        self.stats: dict[str, float] | None = None
        self.progress: Callable[[int, int], None] | None = None  # cubes done, and known

    @property
    def backends(self) -> list[str]:
        if not self.cross_check:
            return [self.backend]
        return [self.backend, "minisat" if self.backend == "cdcl" else "cdcl"]

    @property
    def is_parallel(self) -> bool:
        return self.jobs > 1 or self.executor is not None or self.checkpoint is not None

    def solves_like(self, other: Settings) -> bool:
        """Whether a solver set up for the one will do for the other."""
        names = ("backend", "cross_check", "seed", "jobs", "executor", "checkpoint", "arithmetic")
        return all(getattr(self, name) == getattr(other, name) for name in names)

    def but(self, **changes: Any) -> Settings:
        other = Settings.__new__(Settings)
        vars(other).update(vars(self), **changes)
        return other

    def sequential(self) -> Settings:
        return self.but(jobs=1, executor=None, checkpoint=None, progress=None)

    def refuse_checkpoint(self, job: str) -> None:
        if self.checkpoint is not None:
            raise InputError(f"a checkpoint keeps one count or one verdict, so it cannot serve {job}")

    def record(self, counters: dict[str, int], prefix: str = "") -> None:
        if self.stats is not None:
            for name, count in counters.items():
                self.stats[prefix + name] = self.stats.get(prefix + name, 0) + count


def checked_limit(limit: int | None) -> int | None:
    return None if limit is None else limits.whole_number("the limit", limit, 0)
