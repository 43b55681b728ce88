"""Says how long work is getting on. The command listens; the API stays silent."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

_Item = TypeVar("_Item")
_BAR = 20  # characters

listeners: list[Callable[[str], None]] = []
_latest = [""]
_counters: list["Counter"] = []


def say(text: str | None = None) -> None:
    """Without a text, says the last again. An empty one means that the work has ended."""
    if text is not None:
        _latest[0] = text
    if listeners:
        shown = next((each for each in _counters[::-1] if each.is_long()), None)
        line = str(shown) if shown and _latest[0] else _latest[0]
        for listener in listeners:
            listener(line)


class Counter:
    """Work in a known number of like steps, within a `with`. The innermost long one is shown."""

    def __init__(self, what: str, total: float) -> None:
        self._what, self.total, self.done, self._started = what, total, 0.0, time.monotonic()

    def __enter__(self) -> "Counter":
        _counters.append(self)
        return self

    def __exit__(self, *_: object) -> None:
        _counters.remove(self)

    def is_long(self) -> bool:
        return 0 < self.done < self.total and time.monotonic() > self._started + 1

    def __str__(self) -> str:
        share = min(self.done / self.total, 1)
        left = (time.monotonic() - self._started) * (1 - share) / share
        when = f"{left + 0.5:.0f} s" if left < 100 else f"{left / 60:.0f} min"
        bar = "#" * int(_BAR * share)
        return f"{self._what} [{bar:.<{_BAR}}] {int(100 * share)} %, about {when} left"


def counted(what: str, items: Sequence[_Item]) -> Iterator[_Item]:
    with Counter(what, len(items)) as counter:
        for item in items:
            yield item
            counter.done += 1
