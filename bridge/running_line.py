"""One line of the configuration at work: its port, its devices and its clients.

What listens and what shares is imported only for a line that does so.
"""

import asyncio
from collections.abc import Coroutine, Iterator
from typing import TYPE_CHECKING, Any, cast

from bridge.config.load import LineSettings
from bridge.devices.catalog import MODELS
from bridge.devices.driver import Driver
from bridge.devices.state import State
from bridge.devices.storage import History
from bridge.line.line import Line
from bridge.line.port import Opener, PortKind
from bridge.model import Clock
from bridge.polling.poller import Poller

if TYPE_CHECKING:
    from bridge.listening.line import ListeningLine
    from bridge.share.line import SharedLine
    from bridge.share.server import Server


class RunningLine:
    def __init__(self, settings: LineSettings, opener: Opener, clock: Clock) -> None:
        self.settings = settings
        self.line = _line(settings, opener, clock)
        self.server: Server | None = None
        self.tasks: list[asyncio.Task[None]] = []
        self._drivers: list[Driver] = []

    def add(self, state: State, history: History) -> Driver:
        driver: Driver = MODELS[state.settings.model].driver(state, self.line, history)
        self._drivers.append(driver)
        stations = self.line.stations if state.settings.enabled else self.line.bystanders
        stations.append(driver.station)
        return driver

    def work(self, bridge: State) -> Iterator[Coroutine[Any, Any, None]]:
        """What must run, once every device has been added."""
        yield self.line.run()
        for driver in (driver for driver in self._drivers if driver.settings.enabled):
            if self.settings.options.listen:
                from bridge.listening.follower import Follower

                yield Follower(driver, cast("ListeningLine", self.line)).run()
            else:
                yield Poller(driver).run()
        if self.settings.share and not self.settings.options.listen:
            from bridge.share.server import share

            line = cast("SharedLine", self.line)
            self.server = share(line, self.settings.share, self._drivers, bridge)
            yield self.server.run()


def _line(settings: LineSettings, opener: Opener, clock: Clock) -> Line:
    if framing := settings.options.listen:
        from bridge.listening.line import ListeningLine

        return ListeningLine(settings.name, opener, framing, clock)
    kind = PortKind.of(settings.port)
    if settings.share:
        from bridge.share.line import SharedLine

        return SharedLine(settings.name, opener, kind, settings.share.max_age)
    return Line(settings.name, opener, kind)
