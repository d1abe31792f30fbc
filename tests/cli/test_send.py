import asyncio
import re
import time

import pytest

from bridge.simulation.described import Modbus
from bridge.simulation.ukt12 import Ukt12
from bridge.simulation.up8514 import Up8514
from tests.rig.live import LiveSite, orders, quick_loader, typed
from tests.rig.real import command


@pytest.fixture
async def site(broker):
    tap = Up8514(5, time.time), {"access": "service"}
    async with LiveSite(broker, loader=quick_loader(), tap=tap) as site:
        yield site


async def send(site, words):
    return await typed("send", site.folder / "config.yaml", *words.split())


async def test_the_installed_command_starts_a_load_once_for_one_id(site):
    words = "loader load speed_1=37 speed_2=211 --id a1"
    done = await command("send", site.folder / "config.yaml", *words.split())
    assert (done.returncode, done.stdout, done.stderr) == (0, '{"activity": "loading"}\n', "")
    assert (await send(site, words)).stdout == done.stdout
    assert orders(site.simulators["loader"]) == [b"#030225D3\r"]


async def test_a_value_takes_the_type_of_its_key(site):
    for words, printed in [
        ("loader interlock ON", '{"value": true}'),
        ("loader speed_1 012", '{"value": 12}'),
        ("tap note 0123", '{"value": "0123"}'),
        ("tap note -5", '{"value": "-5"}'),
        ("tap note Котёл", '{"value": "Котёл"}'),
    ]:
        done = await send(site, words)
        assert (done.exit_code, done.stdout.strip()) == (0, printed)
    assert "write `address: 9` in" in (await send(site, "tap address 9")).stdout


async def test_a_bad_call_exits_with_2_and_any_other_failure_with_1(site, broker):
    for words, status, message in [
        ("laoder stop", 2, "there are: loader, tap"),
        ("loader lode", 2, "commands: load, unload"),
        ("loader read_registers address=0", 2, "does not speak Modbus"),
        ("loader load 40", 2, "NAME=VALUE"),
        ("loader load speed_1=1 speed_1=2", 2, "given twice"),
        ("loader load speed_1=fast", 2, "a whole number from 1 to 255, not 'fast'"),
        ("loader/# stop", 2, "letters, digits"),
        ("loader address 9", 1, "forbidden"),
        ("loader oscillate", 1, "refused: oscillation needs a finished load"),
    ]:
        done = await send(site, words)
        assert (done.exit_code, done.stdout) == (status, ""), words
        assert message in done.stderr
    await site.stop()
    assert "no bridge is running under rs485/" in (await send(site, "loader load")).stderr
    broker.stop()
    done = await send(site, "loader load")
    assert (done.exit_code, site.simulators["loader"].writes) == (1, 0)
    assert "nothing listens there" in done.stderr


async def test_it_does_not_wait_for_a_bridge_that_has_gone(site):
    site.simulators["loader"].alive = False
    sending = asyncio.create_task(send(site, "loader stop --id a2"))
    await site.until(lambda: b"#03010000\r" in site.requests())
    await site.cut()
    done = await sending
    site.simulators["loader"].alive = True
    assert done.exit_code == 1
    assert "unknown_outcome: the bridge went offline before it answered" in done.stderr


async def test_a_long_command_is_waited_for_once_confirmed(broker):
    silo = Ukt12(4, time.time, cables={1: [18.5, 19]}, configuration_time=0.5)
    keys = {"access": "service", "pacing": False, "configure_time": 1}
    async with LiveSite(broker, silo=(silo, keys)) as site:
        assert ((await send(site, "silo auto_configure")).exit_code, silo.writes) == (2, 0)
        done = await send(site, "silo auto_configure --confirm")
        assert done.exit_code == 0, done.stderr
        assert '"cables": {"1": 2}' in done.stdout


async def test_a_described_device_is_set_read_raw_and_watched(broker):
    drive = Modbus(7, time.time, coils={0: 0}, holding={0x10: 5, 0x11: 0x4142})
    keys = {
        "switches": [{"name": "Насос [red]", "key": "pump", "address": 0, "write_type": "coil"}],
        "numbers": [{"name": "Speed", "address": 0x10, "min_value": 0, "max_value": 50}],
        "sensors": [{"name": "Lost", "address": 99}],
    }
    async with LiveSite(broker, drive=(drive, keys), tap=Up8514(5, time.time)) as site:
        for words, printed in [
            ("drive pump ON", '{"value": true}'),
            ("drive speed 012", '{"value": 12}'),
            ("drive read_registers address=0x10 count=2", '"hex": "000C 4142"'),
            ("tap read_registers address=0 data_type=float32", '"values": ['),
        ]:
            assert printed in (await send(site, words)).stdout
        table = (await typed("watch", site.folder / "config.yaml", "--once")).stdout
    assert re.search(r"Lost\s—\s+Насос\s\[red\]\son\s+Speed\s12", table)
    assert re.search(r"line yard +(measuring its load|load \d+%, [1-9])", table)
