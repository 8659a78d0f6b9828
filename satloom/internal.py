"""What our modules share, though it is no part of the public surface."""

from collections.abc import Callable
from typing import Any, Self, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


def internal(method: F) -> F:
    """For a method of a public class. Whatever overrides it is internal too."""
    vars(method)["is_internal"] = True
    return method


class Closing:
    """Closed at the end of a `with`."""

    close: Callable[..., None]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
