"""How a task's share follows its progress. A tree search reports the branches that it has yet to try near its root.

Another engine reports none where it has found a structure that it is made for.
"""

from __future__ import annotations

# With at most so many, the end is near enough for at least this share.
PROMISING = ((6, 30.0), (14, 10.0))
PROMISE_GROWTH = 30  # of its ticks, after which a promise counts as broken, unless the branches reach a new low
HOPELESS_BRANCHES, HOPELESS_FACTOR = 150, 0.25  # luck may still end it, so it goes on
FADE_TICKS, FADED = 15_000_000, 1 / 3  # for each unit of a share that fades, before it does; what is left in the end


class ProgressEstimate:
    """It looks at ticks and counts alone, so a run on one thread repeats."""

    def __init__(self, share: float, fades: bool = False) -> None:
        self._share, self._fades = share, fades
        self._promised_at, self._fewest = 0, HOPELESS_BRANCHES

    def share(self, open_branches: int, ticks: int) -> float:
        """For the slice that has just ended. Less than 0 branches stand for no estimate."""
        if self._fades and ticks > FADE_TICKS * self._share:
            return self._share * max(FADE_TICKS * self._share / ticks, FADED)
        if open_branches >= HOPELESS_BRANCHES:
            return self._share * HOPELESS_FACTOR
        for most, share in PROMISING:
            if 0 <= open_branches <= most:
                if open_branches < self._fewest:
                    self._promised_at, self._fewest = ticks, open_branches
                return max(self._share, share) if ticks <= PROMISE_GROWTH * self._promised_at else self._share
        return self._share
