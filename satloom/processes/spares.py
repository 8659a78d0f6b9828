"""Children that are kept for a moment after use, since starting one costs more than a small formula."""

from __future__ import annotations

from _thread import start_new_thread
from contextlib import suppress
from time import monotonic, sleep

from satloom.processes.child import Child

KEPT_SECONDS = 2.0

_spares: dict[Child, float] = {}  # since when. Whoever pops one owns it, so a finalizer may call in without a lock
_watched: set[Child] = set()


def take(module: str) -> Child:
    """A new one imports the module."""
    with suppress(KeyError):
        while True:
            if (child := _spares.popitem()[0]).is_usable():
                return child
    return Child(module)


def start(module: str) -> None:
    keep(Child(module))


def keep(child: Child) -> None:
    _spares[child] = monotonic()
    if child not in _watched:
        _watched.add(child)
        start_new_thread(_close_when_idle, (child,))


def _close_when_idle(child: Child) -> None:
    while (since := _spares.get(child)) is not None and (left := since + KEPT_SECONDS - monotonic()) > 0:
        sleep(left)
    if _spares.pop(child, None) is not None:
        child.close()
    _watched.discard(child)
    if _spares.pop(child, None) is not None:  # it came back just now, and found itself watched
        keep(child)
