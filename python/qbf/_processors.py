"""How many cores this process may keep busy, and how much memory its container allows."""

from __future__ import annotations

import os

CONTROL_GROUPS, MEMBERSHIP = "/sys/fs/cgroup", "/proc/self/cgroup"


def available_cores() -> int:
    """Those that it may run on, or fewer under a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *filter(None, map(_quota, _control_groups("cpu")))])


def container_bytes() -> int | None:
    """None without a limit."""
    names = "memory.max", "memory.limit_in_bytes"
    texts = (_text(f"{folder}/{name}").strip() for folder in _control_groups("memory") for name in names)
    return min((int(text) for text in texts if text.isdigit()), default=None)


def _control_groups(controller: str) -> list[str]:
    """The folders of its group and of those above it, in either version's layout."""
    folders = []
    for line in _text(MEMBERSHIP).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            parts = [
                f"{CONTROL_GROUPS}/{controller}" if controllers else CONTROL_GROUPS,
                *filter(None, path.split("/")),
            ]
            folders += ["/".join(parts[: end + 1]) for end in range(len(parts))]
    return folders


def _quota(folder: str) -> int | None:
    """In cores, rounded up."""
    text = _text(f"{folder}/cpu.max") or f"{_text(f'{folder}/cpu.cfs_quota_us')} {_text(f'{folder}/cpu.cfs_period_us')}"
    try:
        time, period = map(int, text.split())
    except ValueError:
        return None
    return -(-time // period) if time > 0 < period else None


def _text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
