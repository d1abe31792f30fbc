import asyncio
import csv
import io
import sqlite3
import subprocess
from contextlib import closing
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from click.testing import CliRunner

from bridge.cli.export import export
from bridge.model import Event, Sample
from bridge.simulation.clock import START, wall_clock
from bridge.simulation.plant import demo_plant
from bridge.store import archives, journal, schema
from tests.devices.bar.meters import ARCHIVES, copied, held, meter
from tests.rig.real import COMMAND
from tests.rig.site import Site, virtual

NOON = int(START)  # 14:00 in Kyiv
CONFIG = """
timezone: Europe/Kyiv
data_dir: .
lines:
  yard:
    port: /dev/yard
    devices:
      intake: {model: bar, address: 2}
      tap: {model: up8514, address: 5}
"""


@pytest.fixture
def config(tmp_path):
    (path := tmp_path / "config.yaml").write_text(CONFIG)
    with closing(schema.connect(tmp_path / schema.FILE)) as db, db:
        flows = [Sample(NOON + 60 * n, 7200, n - 1.25, n, 5) for n in range(4)]
        archives.add(db, "intake", "minute", [*flows, Sample(NOON, 7200, 9.5, 0, 4)], {})
        events = [
            Event(NOON + 0.25, "command", "=1+1", {"name": "Котёл; №1"}),
            Event(NOON + 9, "online"),
        ]
        journal.append(db, "tap", events, 0)
    return path


def run(*arguments):
    return CliRunner().invoke(export, list(map(str, arguments)), catch_exceptions=False)


def table(*arguments):
    return list(csv.DictReader(io.StringIO(run(*arguments).stdout)))


@virtual
async def test_it_prints_exactly_what_the_meter_holds_while_the_daemon_runs():
    bar = meter(timezone=ZoneInfo("Australia/Darwin"))
    async with Site(intake=bar, settings={"timezone": "Australia/Darwin"}) as site:
        await copied(site)
        for archive in ARCHIVES:
            key = "flow" if archive == "minute" else "volume"
            found = table(site.folder / "config.yaml", "intake", archive)
            assert all(row["time"].endswith("+09:30") for row in found)
            rows = [
                (datetime.fromisoformat(row["time"][:19]), float(row[key]), int(row["status"]))
                for row in found
            ]
            assert rows == held(bar, archive)


@virtual
async def test_every_model_has_events():
    async with Site(**demo_plant(wall_clock())) as site:
        await asyncio.sleep(1)
        for device in site.devices:
            found = table(site.folder / "config.yaml", device, "events")
            assert "online" in [row["type"] for row in found], device


def test_from_is_inclusive_and_to_exclusive_and_both_are_in_the_devices_zone(config):
    result = run(
        config, "intake", "minute", "--from", "2026-01-15T14:01", "--to", "2026-01-15T12:03Z"
    )
    assert result.stdout_bytes == (
        b"time,flow,status\n2026-01-15T14:01:00+02:00,-0.25,1\n2026-01-15T14:02:00+02:00,0.75,2\n"
    )
    assert [
        row["seq"] for row in table(config, "tap", "events", "--from", "2026-01-15 14:00:01")
    ] == ["2"]


def test_a_value_that_the_meter_wrote_over_is_printed_only_on_request(config):
    first = (config, "intake", "minute", "--to", "2026-01-15T14:01")
    assert [row["flow"] for row in table(*first)] == ["-1.25"]
    assert [row["flow"] for row in table(*first, "--superseded")] == ["-1.25", "9.5"]


def test_excel_gets_a_bom_semicolons_decimal_commas_and_its_own_dates(config):
    result = run(config, "intake", "minute", "--to", "2026-01-15T14:01", "--excel")
    assert result.stdout_bytes == (
        b"\xef\xbb\xbftime;flow;status;zone\r\n15.01.2026 14:00:00;-1,25;0;UTC+0200\r\n"
    )


def test_a_formula_stays_text_and_a_name_stays_as_typed(config):
    assert table(config, "tap", "events")[0] == {
        "time": "2026-01-15T14:00:00.250+02:00",
        "seq": "1",
        "type": "command",
        "part": "'=1+1",
        "details": '{"name": "Котёл; №1"}',
    }
    assert ';\'=1+1;"{""name"": ""Котёл; №1""}";' in run(config, "tap", "events", "--excel").stdout


def test_an_archive_with_nothing_in_it_is_a_header(config):
    assert run(config, "intake", "hourly").stdout == "time,volume,status\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("tap hourly", "only a БАР has archives"),
        ("pump events", "there are: intake, tap"),
        ("intake minute --from 15.01.2026", "--from takes an ISO 8601 time"),
        ("intake minute --from 2026-02-01 --to 2026-01-01", "--from is later than --to"),
    ],
)
def test_a_bad_call_names_its_cause(config, arguments, cause):
    result = run(config, *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_a_newer_damaged_or_missing_database_is_named_and_not_touched(config):
    file = config.with_name(schema.FILE)
    with closing(sqlite3.connect(file)) as db:
        db.execute("PRAGMA user_version = 2")
    assert "upgrade the bridge" in run(config, "tap", "events").stderr
    file.write_bytes(b"not a database " * 100)
    assert "file is not a database" in run(config, "tap", "events").stderr
    file.unlink()
    result = run(config, "tap", "events")
    assert (result.exit_code, file.exists()) == (1, False)
    assert "`rs485-bridge run` makes it" in result.stderr


def test_a_closed_pipe_ends_it_quietly_and_a_full_output_with_the_cause(config):
    call = [COMMAND, "export", config, "intake", "minute"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    with Path("/dev/full").open("wb") as full:
        result = subprocess.run(call, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1
    assert result.stderr == "Error: cannot write the output: No space left on device\n"
