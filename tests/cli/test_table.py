import os
import pty
import time

import pytest

from bridge.model import Framing, Parity
from bridge.simulation.buk01 import Buk01
from tests.rig.live import LiveSite, typed
from tests.rig.real import command
from tests.tank_tables.test_fit import cylinder

OLD, NEW = [(0, 0), (1000, 12.5), (2000, 30)], [(0, 0), (1000, 14.1), (2500, 41)]


@pytest.fixture
async def site(broker):
    tanks = Buk01(1, time.time, turnaround=0.002, framing=Framing(115200, Parity.EVEN), save_time=0)
    tanks.set_table(2, OLD)
    async with LiveSite(broker, tanks=(tanks, {"access": "service", "baudrate": 115200})) as site:
        site.tanks, site.file = tanks, site.folder / "table.csv"
        site.file.write_text("Уровень, мм;Объём\r\n0;0\r\n1000;14,1\r\n2500;41\r\n", "utf-8-sig")
        yield site


async def table(site, verb, *words):
    return await typed("table", verb, site.folder / "config.yaml", "tanks", *words)


async def test_nothing_is_written_without_consent_and_the_difference_is_shown(site):
    done = await table(site, "write", site.file, "--table", 2, "--dry-run", "--confirm")
    rows = [line.replace("│", " ").split() for line in done.stdout.splitlines() if "│" in line]
    assert rows == [["1000", "12.5", "14.1"], ["2000", "30", "—"], ["2500", "—", "41"]]
    assert done.exit_code == 0
    order = ["tanks", "write_table", "table=2", "rows=[[0,0],[5,1]]"]
    for done, message in [
        (await table(site, "write", site.file, "--table", 2), "add --confirm"),
        (await table(site, "write", site.file, "--confirm"), "choose the table with --table"),
        (await table(site, "write", site.folder / "none.csv"), "none.csv"),
        (await table(site, "write", site.file, "--volume-unit", "gal"), "not one of m³, hL"),
        (await typed("send", site.folder / "config.yaml", *order), "add --confirm"),
    ]:
        assert done.exit_code == 2
        assert message in done.stderr
    unconfirmed = await site.order("tanks/command/write_table", table=2, rows=NEW)
    assert '"confirm": true' in unconfirmed["error"]["message"]
    assert site.tanks.writes == 0
    assert (await typed("send", site.folder / "config.yaml", *order, "--confirm")).exit_code == 0
    assert set(site.tanks.table(2)) == {(0, 0), (5, 1)}


async def test_tables_make_a_round_trip_through_a_file(site):
    backup = (await table(site, "read")).stdout
    assert backup == "table,level,volume\n2,0,0\n2,1000,12.5\n2,2000,30\n"
    assert (await table(site, "write", site.file, "--table", 2, "--confirm")).exit_code == 0
    assert set(site.tanks.table(2)) == set(NEW)
    site.file.write_text(backup)
    assert "Table 2 is written" in (await table(site, "write", site.file, "--confirm")).stdout
    assert "the same already" in (await table(site, "write", site.file, "--confirm")).stdout
    assert (set(site.tanks.table(2)), site.tanks.writes) == (set(OLD), 2)


async def test_on_a_terminal_it_shows_progress_and_asks(site):
    ours, theirs = pty.openpty()
    os.write(ours, b"y\n")
    words = ["table", "write", site.folder / "config.yaml", "tanks", site.file, "--table", 2]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    done = await command(*words, capture_output=False, env={"TERM": "xterm"}, **streams)
    screen = os.read(ours, 1 << 16).decode(errors="replace")
    os.close(ours)
    os.close(theirs)
    assert done.returncode == 0
    assert all(words in screen for words in ("Reading", "100%", "Write this to the controller?"))
    assert set(site.tanks.table(2)) == set(NEW)


async def test_a_long_table_is_converted_to_its_tanks_unit_and_its_error_is_shown_first(broker):
    tanks = Buk01(1, time.time, turnaround=0.002, framing=Framing(115200, Parity.EVEN), save_time=0)
    tanks.add_tank(1, unit="м3")
    tanks.add_tank(2, unit="л")
    async with LiveSite(broker, tanks=(tanks, {"access": "service", "baudrate": 115200})) as site:
        file = site.folder / "table.csv"
        rows = (f"{cm};{cylinder(cm * 10) * 1000:.0f}\n" for cm in range(276))
        file.write_text("Уровень в сантиметрах;Объем, л\n" + "".join(rows))
        shown = (await table(site, "write", file, "--table", 1, "--confirm")).stdout
        assert "276 rows, with levels in cm and volumes in L" in shown
        assert shown.index("The largest error is 0.0") < shown.index("Table 1 is written")
        assert max(tanks.table(1)) == (2750, 25)

        refused = await table(site, "write", file, "--table", 2, "--confirm")
        assert (refused.exit_code, tanks.writes) == (2, 1)
        assert "give the tank a larger unit" in refused.stderr
        file.write_text("Уровень, мм;Объем, л\n0;0\n1000;900\n")
        for number, options, volume in [(2, [], 900), (3, [], 0.9), (4, ["--tank-unit", "л"], 900)]:
            await table(site, "write", file, "--table", number, "--confirm", *options)
            assert max(tanks.table(number)) == (1000, volume)
        refused = await table(site, "write", file, "--table", 1, "--tank-unit", "L", "--confirm")
        assert "--tank-unit says L, but the table serves" in refused.stderr
