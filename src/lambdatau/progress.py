"""Says how long work is getting on. The command listens; the API stays silent."""

from collections.abc import Callable

listeners: list[Callable[[str], None]] = []
_latest = [""]


def say(text: str | None = None) -> None:
    """Without a text, says the last again. An empty one means that the work has ended."""
    if text is not None:
        _latest[0] = text
    for listener in listeners:
        listener(_latest[0])
