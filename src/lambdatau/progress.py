"""Says how long work is getting on. The command listens; the API stays silent."""

from collections.abc import Callable

listeners: list[Callable[[str], None]] = []


def say(text: str) -> None:
    for listener in listeners:
        listener(text)
