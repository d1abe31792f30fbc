import asyncio
from types import SimpleNamespace

import pytest

from bridge.capture.format import Received, Sent
from bridge.capture.replay import Replay
from bridge.model import Framing
from bridge.simulation.envelopes import Modbus
from tests.capture.recording import record_sample
from tests.capture.replayed import SAMPLES, replayed
from tests.rig.site import virtual


@pytest.mark.parametrize("fresh", [False, True])
@virtual
async def test_a_capture_of_all_five_protocols_gives_its_values_again(tmp_path, fresh):
    path = SAMPLES / "simulated_plant.jsonl"
    if fresh:
        await record_sample(path := tmp_path / "capture.jsonl")
    async with replayed(path) as site:
        await site.shows("tanks/tank_1", level=4321.5, status="ok")
        await site.shows("intake", flow=12.5, volume=40482)
        await site.shows("loader", activity="idle", interlock=True)
        await site.shows("silo/cable_1", temperature_1=18.5, temperature_3=None)
        await site.shows("tap", position=8, tap_changes=1)


@virtual
async def test_answers_come_in_their_order_pieces_and_time_and_the_last_one_stays():
    def sent(time, data, line="yard"):
        return Sent(time, line, data, Framing())

    records = [
        *(sent(100, b"a"), Received(100.25, "yard", b"1"), Received(100.5, "yard", b"2")),
        *(sent(101, b"a"), sent(101.1, b"a", "shed"), Received(101.2, "shed", b"elsewhere")),
        *(sent(102, b"a"), Received(102.5, "yard", b"3")),
        sent(103, b"a"),  # the capture ends before its reply
    ]
    heard, now, replay = [], asyncio.get_running_loop().time, Replay(records, "yard")
    port = await replay(SimpleNamespace(received=lambda data: heard.append((now(), data))))
    for frame in (b"a", b"a", b"b", b"a", b"a"):
        await port.send(frame, Framing())
        await asyncio.sleep(1)
    assert heard == [(0.25, b"1"), (0.5, b"2"), (3.5, b"3"), (4.5, b"3")]
    assert replay.unknown == {b"b"}


@virtual
async def test_a_modbus_read_that_is_grouped_anew_is_answered_from_the_registers_seen():
    records = [
        Sent(0, "yard", bytes.fromhex("05 03 00 00 00 02 c5 8f"), Framing()),
        Received(0.25, "yard", bytes.fromhex("05 03 04 40 e0 00 00 ab c5")),
    ]
    heard, replay = [], Replay(records, "yard")
    port = await replay(SimpleNamespace(received=heard.append))
    within, beyond = Modbus().seal(b"\5\3\0\0\0\1"), Modbus().seal(b"\5\3\0\0\0\3")
    for frame in (within, beyond):
        await port.send(frame, Framing())
        await asyncio.sleep(1)
    assert (heard, replay.unknown) == ([Modbus().seal(b"\5\3\2\x40\xe0")], {beyond})
