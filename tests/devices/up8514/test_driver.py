import asyncio
import math

import pytest

from bridge.simulation.clock import wall_clock
from bridge.simulation.up8514 import Up8514
from tests.rig.site import Site, virtual
from tests.rig.view import code

PROTOCOLS = ["modbus", "elektropribor"]
both_protocols = pytest.mark.parametrize("protocol", PROTOCOLS)


def indicator(protocol="modbus", **options):
    return Up8514(5, wall_clock(), protocol=protocol, **options)


def writable(site):
    return {p["key"] for p in site.document("tap/description")["points"] if p.get("writable")}


@virtual
async def test_the_position_the_limits_and_the_settings_are_shown():
    unit = indicator(position=30)
    async with Site(tap=(unit, {"variant": 2})) as site:
        await site.shows(
            "tap",
            position=30,
            low_limit=2,
            high_limit=29,
            below_limit=False,
            above_limit=True,
            positions=30,
            brightness=4,
            year=2021,
            r0=5,
            delta_r=11,
            delta_x=2,
        )
        identity = site.document("tap/description")["identity"]
        assert (identity["serial_number"], identity["firmware"]) == ("1234", "105")
        assert unit.writes == 0


@both_protocols
@pytest.mark.parametrize("order", ["ABCD", "CDAB", "BADC", "DCBA"])
@virtual
async def test_every_position_reads_right_in_every_byte_order(protocol, order):
    unit = indicator(protocol, float_order=order, position=1)
    async with Site(tap=(unit, {"interval": 0.1})) as site:
        for position in range(2, 100):
            unit.position = position
            await site.shows("tap", position=position)
        assert site.history("tap", "position") == list(range(1, 100))


@pytest.mark.parametrize("reading", [7.5, 0.0, 100.0, -7.0, math.nan, math.inf])
@virtual
async def test_anything_but_a_position_is_null_and_in_time_a_fault(reading):
    unit = indicator()
    async with Site(tap=unit) as site:
        unit.position = reading
        await site.shows("tap", position=None, below_limit=None, above_limit=None)
        assert not site.events("tap", "sensor_fault")
        await site.until(lambda: site.events("tap", "sensor_fault"))


@pytest.mark.parametrize("crc_order", ["low_first", "high_first"])
@virtual
async def test_elektropribor_works_with_a_long_address_and_either_crc_order(crc_order):
    unit = Up8514(0x1234, wall_clock(), protocol="elektropribor", crc_order=crc_order)
    async with Site(tap=(unit, {"crc_order": crc_order})) as site:
        await site.shows("tap", position=7, serial_number=1234, year=2021, brightness=0)
        assert unit.heard[0][:3] == b"\x34\x12\x44"


@pytest.mark.parametrize(
    ("protocol", "variant", "key", "value"),
    [
        *((p, 2, key, 5) for p in PROTOCOLS for key in ("delta_r", "delta_x")),
        *((p, 2, "r0", 9) for p in PROTOCOLS),
        *((p, 4, "i0", 0) for p in PROTOCOLS),
        *((p, v, key, 9) for p in PROTOCOLS for v in (4, 6) for key in ("i0", "i_max")),
        *((p, 4, "positions", 40) for p in PROTOCOLS),
        ("modbus", 2, "positions", 40),
        ("modbus", 2, "low_limit", 8),
        ("modbus", 2, "high_limit", 12),
        ("modbus", 2, "brightness", 0),
        ("modbus", 2, "serial_number", 65535),
        ("modbus", 2, "year", 2019),
    ],
)
@virtual
async def test_each_setting_reaches_its_own_parameter(protocol, variant, key, value):
    unit = indicator(protocol, variant=variant)
    async with Site(tap=(unit, {"variant": variant, "access": "service"})) as site:
        assert code(await site.set("tap", key, value)) == "ok"
        assert (getattr(unit, key), site.state("tap")[key], unit.writes) == (value, value, 1)


@both_protocols
@virtual
async def test_the_note_keeps_russian_text(protocol):
    unit = indicator(protocol)
    async with Site(tap=unit) as site:
        assert code(await site.set("tap", "note", "Т-1 <b>")) == "ok"
        assert unit.info == b"\xd2-1 <b>".ljust(64, b"\0")


@virtual
async def test_a_unit_that_wants_a_two_byte_count_is_not_reported_as_written():
    async with Site(tap=indicator(wide_byte_count=True)) as site:
        assert code(await site.set("tap", "note", "x")) in ("refused", "not_applied")


@both_protocols
@virtual
async def test_without_a_variant_no_calibration_is_offered(protocol):
    unit = indicator(protocol)
    async with Site(tap=(unit, {"access": "service"})) as site:
        assert not writable(site) & {"r0", "delta_r", "delta_x", "i0", "i_max", "positions"}
        assert code(await site.set("tap", "positions", 9)) == "invalid"
        assert unit.writes == 0


@both_protocols
@virtual
async def test_high_must_exceed_low_and_the_flags_follow_at_once(protocol):
    unit = indicator(protocol)
    async with Site(tap=(unit, {"interval": 600})) as site:
        assert code(await site.set("tap", "low_limit", 8)) == "ok"
        assert site.state("tap")["below_limit"] is True
        refused = await site.set("tap", "high_limit", 8)
        assert (code(refused), "9 to 99" in refused["error"]["message"]) == ("invalid", True)
        await site.restart()
        assert site.state("tap")["low_limit"] == 8
        assert unit.writes == (protocol == "modbus")


@virtual
async def test_brightness_over_elektropribor_has_three_levels_and_a_group_command():
    one, two = indicator("elektropribor"), Up8514(6, wall_clock(), protocol="elektropribor")
    async with Site(tap=one, other=two) as site:
        assert code(await site.set("tap", "brightness", 3)) == "invalid"
        assert code(await site.set("tap", "brightness", 1)) == "ok"
        assert (one.brightness, two.brightness) == (2, 4)
        assert code(await site.order("tap/command/set_group_brightness", brightness=2)) == "ok"
        assert (one.brightness, two.brightness) == (0, 0)


@pytest.mark.parametrize("reason_as_code", [False, True])
@virtual
async def test_a_refusal_gives_its_reason(reason_as_code):
    unit = indicator(reason_as_code=reason_as_code)
    unit.write_protected = True
    async with Site(tap=unit) as site:
        result = await site.set("tap", "low_limit", 3)
        assert (code(result), site.state("tap")["low_limit"]) == ("refused", 2)
        assert "protected in hardware" in result["error"]["message"]


@virtual
async def test_a_limit_changed_at_the_panel_is_seen():
    unit = indicator()
    async with Site(tap=unit) as site:
        await asyncio.sleep(5)
        unit.high_limit = 6
        await site.shows("tap", 65, high_limit=6, above_limit=True)


@both_protocols
@virtual
async def test_the_factory_currents_are_shown(protocol):
    unit = indicator(protocol, variant=4)
    unit.i0 = 0
    async with Site(tap=(unit, {"variant": 4})) as site:
        await site.shows("tap", i0=0, i_max=20, position=7, fault_alarm=False)


@pytest.mark.parametrize(
    ("key", "value", "hint"), [("delta_x", 6, "most 5"), ("delta_r", 3, "least 4")]
)
@virtual
async def test_the_tolerance_is_half_a_step_at_most(key, value, hint):
    async with Site(tap=(unit := indicator(), {"variant": 2, "access": "service"})) as site:
        await site.shows("tap", delta_r=11, delta_x=2)
        result = await site.set("tap", key, value)
        assert (code(result), unit.writes) == ("invalid", 0)
        assert hint in result["error"]["message"]
