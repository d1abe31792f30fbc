"""What is fuzzed, and what must hold for any input."""

import asyncio
import json
import logging
import random
import tempfile
import traceback
from contextlib import contextmanager, suppress
from pathlib import Path

import yaml

from bridge.config.load import ConfigError, load, loads
from bridge.config.show import effective
from bridge.line.exchange import Exchange
from bridge.protocols.catalog import addressees
from bridge.simulation import clock
from bridge.simulation.envelopes import ENVELOPES, Dcon, Modbus
from bridge.tank_tables.calibration import as_csv, read_tables
from bridge.tank_tables.fit import fit
from bridge.tank_tables.units import CUBIC_METRE
from tests.config.test_check import ROOT, UNUSUAL
from tests.fuzz.masters import clients, overheard
from tests.fuzz.mutations import BYTES, TEXTS, mutated, overwritten
from tests.protocols.frames import CASES, DCON
from tests.rig.site import Site
from tests.soak.plant import Plant
from tests.tank_tables.test_calibration import SAVED

CUTS_OFF = ("address", "baudrate", "parity", "protocol")
GOOD_ARGUMENTS = {
    "text": "Tank",
    "boolean": True,
    "timestamp": "2026-01-15T08:00:00+02:00",
    "rows": [[0, 0], [500, 12.5]],
}


class Run(logging.Handler):
    """Iterate for as long as it should go on. An error in the daemon's log is a finding too."""

    def __init__(self, seed, goes_on):
        super().__init__(logging.ERROR)
        self.dice = random.Random(seed)
        self.inputs = 0
        self.findings = {}
        self.latest = None
        self._goes_on = goes_on

    def __iter__(self):
        while self._goes_on(self.inputs):
            yield

    @contextmanager
    def trying(self, data):
        self.inputs, self.latest = self.inputs + 1, data
        try:
            yield
        except Exception as error:
            self._note(error)

    def emit(self, record):
        if record.exc_info:
            self._note(record.exc_info[1])
        else:
            self.findings.setdefault(record.msg, record.getMessage())

    def _note(self, error):
        frames = traceback.extract_tb(error.__traceback__)
        frame = [each for each in frames if ".venv" not in each.filename][-1]
        finding = f"{type(error).__name__} at {frame.filename}:{frame.lineno}"
        self.findings.setdefault(finding, f"{str(error)[:200]} for {str(self.latest)[:2000]}")


def replies(run):
    """Whatever a finder accepts has a checksum that the simulators' own code agrees with."""
    cases = list(CASES.values())
    for _ in run:
        case = run.dice.choice(cases)
        data = mutated(run.dice, case.reply, BYTES)
        if run.dice.random() < 0.3:
            data = Modbus().seal(data[:-2])
        with run.trying((case.frame, data)):
            exchange, cut = Exchange(case.request, may_echo=False), run.dice.randint(0, len(data))
            exchange.feed(data[:cut])
            exchange.feed(data[cut:])
            addressees(exchange.rest)
            if exchange.found and case not in DCON.values():
                frame = data[exchange.found.start : exchange.found.end]
                assert any(
                    frame in (envelope.seal(frame[:-1]), envelope.seal(frame[:-2]))
                    for envelope in ENVELOPES
                    if not isinstance(envelope, Dcon)
                )


async def readings(run):
    """Replies with a good checksum and any content break no driver and no JSON."""

    def garble(device):
        hear = device.hear

        def garbled(frame):
            reply = hear(frame)
            if reply is None or run.dice.random() > 0.15:
                return reply
            run.inputs += 1
            if isinstance(device.envelope, Dcon):
                return overwritten(run.dice, reply)
            head, tail = (4, 1) if reply[:1] in b"!?" else (3, 2)
            body = overwritten(run.dice, reply[head:-tail] or b"\0")
            run.latest = frame, device.envelope.seal(reply[:head] + body)
            return run.latest[1]

        device.hear = garbled

    for _ in run:
        async with _site(run) as site:
            for device in site.line.devices:
                garble(device)
            for _ in range(3):
                await site.restart(wait=False)
                await asyncio.sleep(70)


async def payloads(run):
    """Each set and each command gets one result, whatever its payload."""
    async with _site(run, access="service", interval=600) as site:
        orders = [order for name in site.devices for order in _orders(site, name)]
        for _ in run:
            path, good = run.dice.choice(run.dice.choice(orders))
            payload = mutated(run.dice, good.replace(b"ID", b"%d" % run.inputs), TEXTS)
            with run.trying((path, payload)):
                await site.ask(path, payload, within=700)
                assert not site.daemon.failure.done()
            site.messages.clear()


def configurations(run):
    """A file is refused by line, or what `check` prints of it loads again as the same."""
    example = (ROOT / "config.example.yaml").read_text()
    anchors = "x-a: &a {model: bar}\nlines:\n y:\n  port: p\n  devices:\n   d: {<<: *a, address: 1}"
    for path in _files(run, [yaml.safe_dump(yaml.safe_load(example)), UNUSUAL, anchors]):
        with run.trying(path.read_bytes()), suppress(ConfigError):
            shown = effective(load(path))
            printed = yaml.safe_dump(shown, allow_unicode=True)
            try:
                assert effective(loads(printed, path)) == shown
            except ConfigError as error:
                raise AssertionError(error) from None


def tables(run):
    """A table is refused, or is one that the controller can hold."""
    for path in _files(run, [*SAVED.values(), "table,level,volume\n1,0,0\n1,9,1\n2,0,0\n2,5,5\n"]):
        with run.trying(path.read_bytes()):
            try:
                found = _fitted(path)
            except ValueError as error:
                assert "could not convert" not in str(error)  # noqa: PT017 (Python's words)
            else:
                path.write_text(as_csv(found))
                assert _fitted(path) == found


def _fitted(path):
    return {n or 1: fit(table, CUBIC_METRE).rows for n, table in read_tables(path).items()}


def _files(run, samples):
    with tempfile.TemporaryDirectory() as folder:
        for _ in run:
            path = Path(folder, "input")
            path.write_bytes(mutated(run.dice, run.dice.choice(samples).encode(), TEXTS))
            yield path


def _site(run, **keys):
    def strictly(message):
        if message.payload.startswith(b"{") and not {"set", "command"} & {
            *message.topic.split("/")
        }:
            json.loads(
                message.payload, parse_constant=lambda word: logging.error(f"{word} in JSON")
            )

    devices = Plant(clock.wall_clock(), run.dice, slowdown=1).devices
    site = Site(**{name: (device, own | keys) for name, (device, own) in devices.items()})
    site.broker.observers.append(strictly)
    return site


def _orders(site, name):
    """A device's sets and its commands, as two lists of a path and a good payload."""

    def good(point):
        return GOOD_ARGUMENTS.get(point["type"], point.get("options", [point.get("min", 1)])[0])

    description, sets, commands = site.document(f"{name}/description"), [], []
    for part in (description, *description["parts"][:1]):
        where = name if part is description else f"{name}/{part['id']}"
        for point in part["points"]:
            if point.get("writable") and point["key"] not in CUTS_OFF:
                for body in (good(point), {"value": good(point), "id": "ID"}):
                    sets.append((f"{where}/set/{point['key']}", json.dumps(body).encode()))
    for command in description["commands"]:
        body = {argument["key"]: good(argument) for argument in command.get("arguments", ())}
        body |= {"id": "ID"} | ({"confirm": True} if command.get("destructive") else {})
        commands.append((f"{name}/command/{command['key']}", json.dumps(body).encode()))
    return filter(None, (sets, commands))


TARGETS = {
    each.__name__: each
    for each in (replies, readings, payloads, configurations, tables, overheard, clients)
}


def fuzz(name, seed, goes_on):
    """`goes_on` is asked, with the number of inputs so far."""
    run = Run(seed, goes_on)
    logging.getLogger().addHandler(run)
    try:
        if work := TARGETS[name](run):
            clock.run(work)
    finally:
        logging.getLogger().removeHandler(run)
    return run
