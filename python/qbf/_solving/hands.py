"""Dividing a portfolio among workers that do not talk to one another.

Each makes the same tasks, and deals them by the same rule. A task goes to some hands, and those that go on from it are
dealt among these. A worker keeps the others at a small share, since a formula in parts may need them all.
"""

from __future__ import annotations

from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

Hand = namedtuple("Hand", "place count")  # among those that hold a task; the place is None for one that does not
OTHERS_PART = 0.08  # of its share, for a task that it does not hold


def dealt(hand: Hand, shares: Sequence[float]) -> list[Hand]:
    """For each of some new tasks. The largest first, each goes to as many of the least loaded as it can keep busy."""
    if hand.place is None or hand.count == 1:
        return [hand] * len(shares)
    loads, hands = [0.0] * hand.count, [hand] * len(shares)
    for at in sorted(range(len(shares)), key=lambda at: -shares[at]):
        count = max(round(hand.count * shares[at] / sum(shares)), 1)
        holders = sorted(sorted(range(hand.count), key=loads.__getitem__)[:count])
        for holder in holders:
            loads[holder] += shares[at] / count
        hands[at] = Hand(holders.index(hand.place) if hand.place in holders else None, count)
    return hands
