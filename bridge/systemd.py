"""Tells systemd how the service is doing. Without systemd, nothing here does anything."""

import asyncio
import os
import socket
import time
from collections.abc import Callable
from contextlib import suppress

FEEDS = 4  # in each period of the watchdog


def notify(*assignments: str) -> None:
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            abstract = address.startswith("@")
            channel.sendto(
                "\n".join(assignments).encode(), f"\0{address[1:]}" if abstract else address
            )


def reloading() -> None:
    notify("RELOADING=1", f"MONOTONIC_USEC={time.monotonic_ns() // 1000}")


async def feed_watchdog(alive: Callable[[], bool]) -> None:
    period, own = os.environ.get("WATCHDOG_USEC", ""), str(os.getpid())
    if not period.isdecimal() or not int(period) or os.environ.get("WATCHDOG_PID", own) != own:
        return
    while True:
        if alive():
            notify("WATCHDOG=1")
        await asyncio.sleep(int(period) / 1e6 / FEEDS)
