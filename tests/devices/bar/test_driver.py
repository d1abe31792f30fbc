import asyncio
import math
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from bridge.simulation.bar import Bar
from bridge.simulation.clock import wall_clock
from tests.devices.bar.meters import copied, held, meter, rows
from tests.rig.site import Site, virtual
from tests.rig.view import code

SERVICE = {"access": "service"}


def plain(address=2, **options):
    return Bar(address, wall_clock(), **options)


def written(bar):
    return [frame for frame in bar.heard if frame.startswith(b"+")]


@virtual
async def test_it_reads_the_flow_the_totaliser_the_clock_and_the_parameters_and_writes_nothing():
    bar = plain(flow=12.5, clock_error=-40)
    bar.description = "Водозабор №1"
    async with Site(intake=bar) as site:
        state = await site.shows("intake", meter_name="IRKA-M", archive_progress=100)
        assert (state["flow"], state["volume"]) == (12.5, 40482)
        assert abs(state["clock_drift"] + 40) <= 1
        assert state["description"] == "Водозабор №1"
        assert (state["diameter"], state["roughness"], state["maximum_flow"]) == (100, 0.25, 120)
        assert site.document("intake/description")["identity"]["serial_number"] == "4711"
        assert {b"%\x02U\x00\x7c", b"%\x02V\x00\x7d"} <= {*bar.heard}
        assert bar.writes == 0


@virtual
async def test_a_variant_without_parameters_works_and_does_not_offer_them():
    async with Site(intake=(bar := meter(irka=False))) as site:
        await copied(site)
        assert "diameter" not in site.state("intake")
        assert rows(site.stored("intake", "hourly")) == held(bar, "hourly")
        assert site.events("intake", "offline") == []


@pytest.mark.parametrize("modulus", [255, 256])
@pytest.mark.parametrize("address", [1, 133, 200, 255])
@virtual
async def test_either_checksum_is_found_out_at_any_address(address, modulus):
    bar = plain(address, checksum=modulus, history={"minute": 0, "hourly": 1})
    async with Site(intake=bar) as site:
        await site.shows("intake", volume=40482, archive_progress=100)
        assert rows(site.stored("intake", "hourly")) == held(bar, "hourly")


@virtual
async def test_once_the_checksum_is_known_the_other_one_is_not_accepted():
    async with Site(intake=(bar := plain(checksum=255, flow=3.0))) as site:
        await copied(site)
        bar.checksum, bar.flow = 256, -1000.1
        await site.until(lambda: site.events("intake", "offline"))
        assert site.history("intake", "flow") == [3.0]


@virtual
async def test_a_configured_checksum_is_not_second_guessed():
    async with Site(intake=(plain(200, checksum=255), {"checksum": 255})) as site:
        site.devices["intake"]["checksum"] = 256
        await site.restart(wait=False)
        await asyncio.sleep(90)
        assert not site.online("intake")


@virtual
async def test_a_flow_that_is_not_a_number_is_null_and_the_rest_goes_on():
    async with Site(intake=(bar := plain())) as site:
        bar.flow, bar.volume = math.nan, 40483
        await site.shows("intake", flow=None, volume=40483)


@pytest.mark.parametrize("restart", [False, True])
@virtual
async def test_a_zero_totaliser_is_withheld_however_long_it_lasts(restart):
    async with Site(intake=(bar := plain())) as site:
        bar.volume = 0
        if restart:
            await site.restart()
        await asyncio.sleep(400)
        bar.volume = 40482
        await site.shows("intake", volume=40482)
        assert site.history("intake", "volume") == [40482, None, 40482]
        assert site.events("intake", "meter_replaced") == []


@virtual
async def test_a_lower_count_is_a_replaced_meter_only_once_it_has_lasted_three_minutes():
    async with Site(intake=(bar := plain())) as site:
        bar.volume = 17
        await asyncio.sleep(170)
        bar.volume = 40482
        await site.shows("intake", volume=40482)
        bar.replace_meter(3)
        await site.restart()
        await site.shows("intake", within=200, volume=3, consumption_today=None)
        assert site.history("intake", "volume") == [40482, None, 40482, None, 3]
        events = await site.until(lambda: site.events("intake", "meter_replaced"))
        assert [(event["from"], event["to"]) for event in events] == [(40482, 3)]


@virtual
async def test_the_clock_is_set_on_request_to_the_local_time_of_its_zone():
    bar = plain(timezone=ZoneInfo("Australia/Darwin"), clock_error=500)
    async with Site(intake=bar, settings={"timezone": "Australia/Darwin"}) as site:
        await site.shows("intake", clock_alarm=True)
        await asyncio.sleep(65 - wall_clock()() % 3600)
        assert bar.writes == 0
        assert code(await site.order("intake/command/sync_clock")) == "ok"
        assert written(bar) == [bytes.fromhex("2b 02 45 06 0f 01 1a 15 1f 05 db")]
        assert site.state("intake")["clock_alarm"] is False


@virtual
async def test_texts_are_written_in_cp1251_with_their_terminator_and_read_back():
    async with Site(intake=(bar := plain(), SERVICE)) as site:
        assert code(await site.set("intake", "description", "Цех")) == "ok"
        assert code(await site.set("intake", "modem_init", "ATZ")) == "ok"
        assert code(await site.set("intake", "description", "水")) == "invalid"
        assert code(await site.set("intake", "description", "x" * 81)) == "invalid"
        assert written(bar) == [b"+\x02A\x04\xd6\xe5\xf5\x00\x22", b"+\x02D\x04ATZ\x00\x64"]
        assert site.state("intake")["description"] == "Цех"
        for text in ("я" * 80, ""):
            assert code(await site.set("intake", "description", text)) == "ok"
            assert bar.description == text


@pytest.mark.parametrize(
    ("path", "arguments"),
    [
        ("set/description", {"value": "Shop"}),
        ("command/sync_clock", {}),
        ("command/reset_archive", {"archive": "hourly", "confirm": True}),
        ("command/reset_archive", {"archive": "monthly", "confirm": True}),  # of one record
    ],
)
@virtual
async def test_a_write_that_the_device_did_not_hear_is_not_applied_and_not_repeated(
    path, arguments
):
    async with Site(intake=(bar := plain(clock_error=50), SERVICE)) as site:
        await copied(site)
        site.line.drop_next_request(b"+")
        assert code(await site.order(f"intake/{path}", **arguments)) == "not_applied"
        assert bar.writes == 0


@virtual
async def test_the_bridge_follows_a_new_address_and_baud_rate():
    async with Site(intake=(bar := plain(checksum=255), SERVICE)) as site:
        assert code(await site.set("intake", "address", 200)) == "ok"
        await site.shows("intake", address=200)
        assert code(await site.set("intake", "baudrate", "19200")) == "ok"
        assert written(bar) == [b"+\x02B\x01\xc8\x39", b"+\xc8C\x01\x05\x3d"]
        bar.volume = 40483
        await site.shows("intake", volume=40483, baudrate="19200", archive_progress=100)


@pytest.mark.parametrize(
    ("archive", "frame"),
    [
        ("minute", b"+\x02J\x00\x77"),
        ("hourly", b"+\x02M\x00\x7a"),
        ("monthly", b"+\x02P\x00\x7d"),
        ("events", b"+\x02S\x00\x80"),
    ],
)
@virtual
async def test_a_reset_needs_confirmation_and_empties_the_archive(archive, frame):
    async with Site(intake=(bar := plain(), SERVICE)) as site:
        await copied(site)
        assert code(await site.order("intake/command/reset_archive", archive=archive)) == "invalid"
        result = await site.order("intake/command/reset_archive", archive=archive, confirm=True)
        assert result["data"] == {"records": int(archive == "events")}
        assert written(bar) == [frame]


@virtual
async def test_a_reset_waits_for_the_first_copy_and_then_saves_the_last_minutes():
    async with Site(intake=(bar := meter(), SERVICE)) as site:
        reset = {"archive": "minute", "confirm": True}
        await site.until(lambda: bar.record_reads["hourly"])
        assert code(await site.order("intake/command/reset_archive", **reset)) == "busy"
        await asyncio.sleep(630)
        assert code(await site.order("intake/command/reset_archive", **reset)) == "ok"
        assert rows(site.stored("intake", "minute"))[-1][0] == datetime(2026, 1, 15, 12, 10)


@virtual
async def test_a_flash_page_is_264_bytes_whatever_its_length_says():
    async with Site(intake=(bar := plain(), {"access": "read"})) as site:
        for bar.page_length_byte in (8, 255):
            result = await site.order("intake/command/read_page", page=258)
            assert bar.heard.count(b"%\x02F\x02\x02\x01\x72")
            assert bytes.fromhex(result["data"]["bytes"]) == bytes([*range(2, 256), *range(10)])
