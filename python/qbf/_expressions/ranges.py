"""The least and the greatest result of an operation on integers within bounds."""

from __future__ import annotations

from operator import floordiv, mul

Bounds = tuple[int, int]


def result_bounds(operator: str, left: Bounds, right: Bounds) -> Bounds:
    """A divisor's bounds have one sign."""
    if operator == "+":
        return left[0] + right[0], left[1] + right[1]
    if operator == "-":
        return left[0] - right[1], left[1] - right[0]
    corners = [(mul if operator == "*" else floordiv)(a, b) for a in left for b in right]
    low, high = min(corners), max(corners)
    if operator != "%":
        return low, high
    if low == high:
        return result_bounds("-", left, result_bounds("*", right, (low, high)))
    if right[0] < 0:
        return right[0] + 1, 0
    return 0, right[1] - 1 if left[0] < 0 else min(right[1] - 1, left[1])


def absolute_bounds(bounds: Bounds) -> Bounds:
    low, high = bounds
    return max(low, -high, 0), max(high, -low)
