"""Wires the lines, the devices, the store and the broker together: start, reload, stop."""

import asyncio
import logging
import time
from collections.abc import Coroutine, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat
from typing import Any, Self

from bridge import health
from bridge.config.load import Config, LineSettings
from bridge.devices.state import State
from bridge.line.openers import opener_for
from bridge.line.port import Openers
from bridge.model import Clock, Event
from bridge.mqtt.client import MqttClient, Plant
from bridge.mqtt.connect import connect
from bridge.mqtt.session import Connector
from bridge.mqtt.topics import BRIDGE
from bridge.orders.dispatcher import Dispatcher, dispatcher_for
from bridge.running_line import RunningLine
from bridge.store.store import Store

log = logging.getLogger(__name__)

OVERLAP = 2.0  # seconds for which a reload keeps the old broker, while the new one connects

Task = asyncio.Task[None]


class Daemon:
    """Runs for as long as it is entered. Entering raises StoreError if the data folder is taken."""

    def __init__(
        self,
        config: Config,
        *,
        clock: Clock = time.time,
        openers: Openers = opener_for,
        connector: Connector = connect,
    ) -> None:
        self._config, self._clock = config, clock
        self._openers, self._connector = openers, connector
        self._states: dict[str, State] = {}
        self._dispatchers: dict[str, Dispatcher] = {}
        self._lines: dict[str, RunningLine] = {}

    async def __aenter__(self) -> Self:
        config = self._config
        self.failure: asyncio.Future[BaseException] = asyncio.get_running_loop().create_future()
        """Done if a part that must never end has ended."""
        self._store = Store(config.data_dir, config.retention, self._clock, self._report)
        await self._store.open()
        own = State(
            health.settings(config.mqtt.base_topic), self._store.memory(BRIDGE), self, self._clock
        )
        own.online, self._states[BRIDGE] = True, own
        await self._rename(config.lines)
        self._start_mqtt()
        self._start_lines()
        self._tasks = [self._spawn(self._store.run()), self._spawn(self._report_regularly())]
        return self

    async def __aexit__(self, *_: object) -> None:
        closed = await self._stop_lines(list(self._lines))
        await _cancel(self._tasks)
        self._hand_over(closed)
        await _cancel([self._mqtt_task])
        await self._store.flush()
        await self._mqtt.close()
        await self._store.close()

    @property
    def alive(self) -> bool:
        """Whether the loop of every line still turns."""
        return not self.failure.done() and all(each.line.alive for each in self._lines.values())

    async def reload(self, config: Config) -> None:
        """Lines whose settings have not changed keep running."""
        if config.data_dir != self._config.data_dir:
            log.warning("a new `data_dir` takes effect only after a restart")
        before, self._config = self._config, replace(config, data_dir=self._config.data_dir)
        self._store.retention = config.retention
        stale = [name for name, each in self._lines.items() if each.settings not in config.lines]
        closed = await self._stop_lines(stale)
        await self._rename(line for line in config.lines if line.name not in self._lines)
        self._start_lines()
        self._hand_over(closed)
        if config.mqtt != before.mqtt:
            await self._change_broker()

    def described(self, state: State) -> None:
        self._mqtt.publisher.described(state)

    def changed(self, state: State, part: str | None) -> None:
        self._mqtt.publisher.changed(state, part)

    def availability(self, state: State) -> None:
        self._mqtt.publisher.availability(state)

    def happened(self, device: str, event: Event) -> None:
        self._store.record(device, event)

    def _start_mqtt(self) -> None:
        plant = Plant(self._states, self._dispatchers, self._store, self._clock)
        self._mqtt = MqttClient(self._config.mqtt, self._connector, plant)
        self._store.stored = self._mqtt.events.stored
        self._mqtt_task = self._spawn(self._mqtt.run())

    async def _change_broker(self) -> None:
        """The old connection takes `stop` until the new one does."""
        old = self._mqtt
        await _cancel([self._mqtt_task])
        self._states[BRIDGE].settings = health.settings(self._config.mqtt.base_topic)
        self._start_mqtt()
        self._report()
        with suppress(TimeoutError):
            await asyncio.wait_for(self._mqtt.subscribed.wait(), OVERLAP)
        await Dispatcher.settle(self._dispatchers.values())
        await old.close()

    async def _rename(self, lines: Iterable[LineSettings]) -> None:
        for device in [device for line in lines for device in line.devices]:
            if device.former_id and await self._store.rename(device.former_id, device.id):
                log.info("%s: it takes over the history of %s", device.id, device.former_id)
                renamed = Event(self._clock(), "renamed", data={"former_id": device.former_id})
                self.happened(device.id, renamed)

    def _start_lines(self) -> None:
        self._store.mark_absent([BRIDGE, *self._config.devices])
        for settings in self._config.lines:
            if settings.name not in self._lines:
                self._lines[settings.name] = self._start_line(settings)
            for device in settings.devices:  # its keys may have moved in the file
                self._states[device.id].settings.places.update(device.places)
        names = [line.name for line in self._config.lines]
        shared = any(line.share for line in self._config.lines)
        self._states[BRIDGE].describe(health.describe(names, shared))
        self._mqtt.publisher.roster()
        self._report()

    def _start_line(self, settings: LineSettings) -> RunningLine:
        opener = self._openers(settings.port, settings.options)
        running = RunningLine(settings, opener, self._clock)
        running.line.health.changed = self._report
        for device in settings.devices:
            state = State(device, self._store.memory(device.id), self, self._clock)
            driver = running.add(state, self._store.history(device.id))
            self._states[device.id], self._dispatchers[device.id] = state, Dispatcher(driver)
            self.availability(state)
            self._mqtt.events.stored(device.id)
        running.tasks = [self._spawn(work) for work in running.work(self._states[BRIDGE])]
        return running

    async def _stop_lines(self, names: Iterable[str]) -> list[Dispatcher]:
        """Their dispatchers stay in place, and keep protective orders for `_hand_over`."""
        stopping = [self._lines.pop(name) for name in names]
        devices = [device.id for each in stopping for device in each.settings.devices]
        dispatchers = [self._dispatchers[device] for device in devices]
        await Dispatcher.close(dispatchers)
        await _cancel([task for each in stopping for task in each.tasks])
        for device in devices:
            del self._states[device]
        return dispatchers

    def _hand_over(self, closed: Iterable[Dispatcher]) -> None:
        for old in closed:
            if self._dispatchers[old.settings.id] is old:
                del self._dispatchers[old.settings.id]
            old.hand_over(dispatcher_for(old.settings.id, self._dispatchers))

    def _report(self) -> None:
        if not self._lines:  # at the start and the end
            return
        self._states[BRIDGE].update(None, health.storage_values(self._store.fault))
        lines = {name: each.line.health.values for name, each in self._lines.items()}
        for name, values in lines.items():
            self._states[BRIDGE].update(f"line_{name}", values)
        self._mqtt.report(lines)

    async def _report_regularly(self) -> None:
        for delay in chain([health.FIRST_REPORT], repeat(health.INTERVAL)):
            await asyncio.sleep(delay)
            for each in self._lines.values():
                each.line.health.close_period()
            self._report()

    def _spawn(self, work: Coroutine[Any, Any, None]) -> Task:
        def ended(task: Task) -> None:
            if not task.cancelled() and (error := task.exception()) and not self.failure.done():
                self.failure.set_result(error)

        task = asyncio.create_task(work)
        task.add_done_callback(ended)
        return task


async def _cancel(tasks: list[Task]) -> None:
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)
