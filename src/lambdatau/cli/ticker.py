"""Shows progress on standard error, once the work has taken long enough to need it."""

import sys
import time
from contextlib import suppress

from lambdatau.report.document import printable


class Ticker:
    def __init__(self) -> None:
        self._started, self._live, self._shown = time.monotonic(), sys.stderr.isatty(), False
        self._next = self._started + (2 if self._live else 10)

    def __call__(self, text: str) -> None:
        if text and (now := time.monotonic()) >= self._next:
            self._next, self._shown = now + (0.5 if self._live else 10), self._live
            line = printable(f"{now - self._started:.0f} s: {text}")
            with suppress(BrokenPipeError):  # the work goes on, for its files
                sys.stderr.write(f"\r{line[:79]:79}" if self._live else f"{line}\n")
        elif self._shown and not text:
            self._shown = False
            sys.stderr.write(f"\r{'':79}\r")
