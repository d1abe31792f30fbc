"""What a БУЗ offers."""

from dataclasses import replace

from bridge.devices.points import (
    EVENTS,
    READ_EVENTS,
    address,
    alarm,
    baudrate,
    choice,
    counter,
    diagnostic,
    flag,
    remembered,
    seldom,
    setting,
    whole,
)
from bridge.model import Category, Command, Description, Identity, Kind, Point

ADDRESSES = range(256)
BAUDRATES = (2400, 4800, 9600, 19200, 38400, 57600, 115200)
CHANNELS = range(1, 5)
MOTION_EXPIRY = 5
IDENTITY = Identity("Сорэнж", "БУЗ")

OPTIONS = (
    replace(flag("interlock", "The interlock, until one is remembered"), default=True),
    whole("firmware", "Firmware version, for a loader that does not tell it", 1, 99),
    replace(flag("swap_ends", "Swap the home and end switches"), default=False),
    replace(
        Point("motion_expiry", "Seconds that motion may wait", minimum=0.1, maximum=60),
        default=MOTION_EXPIRY,
    ),
)

# Tables 7.1 and 7.2, from bit 0 of the first byte to bit 7 of the second.
STATUS_BITS = (
    diagnostic(flag("stop_1_up", "Barrier 1 up")),
    diagnostic(flag("stop_1_down", "Barrier 1 down")),
    diagnostic(flag("loader_1_end", "Loader 1 at the end")),
    diagnostic(flag("loader_1_home", "Loader 1 at home")),
    diagnostic(flag("stop_2_up", "Barrier 2 up")),
    diagnostic(flag("stop_2_down", "Barrier 2 down")),
    diagnostic(flag("loader_2_end", "Loader 2 at the end")),
    diagnostic(flag("loader_2_home", "Loader 2 at home")),
    flag("shutter_open", "Shutter open"),
    flag("shutter_closed", "Shutter closed"),
    flag("loaded", "Loaded"),
    flag("unloaded", "Unloaded"),
    diagnostic(flag("oscillating", "Oscillating")),
    diagnostic(flag("loading", "Loading")),
    diagnostic(flag("unloading", "Unloading")),
    flag("manual", "Manual mode"),
)

SPEED_1 = whole("speed_1", "Speed of loader 1", 1, 255)
SPEED_2 = whole("speed_2", "Speed of loader 2", 1, 255)
# With a category, Home Assistant's areas and Assist pass an entity by.
INTERLOCK = replace(setting(flag("interlock", "Interlock")), risky=True, lock=True, enabled=False)
STALL_TIME = Point("stall_time", "Stall time", Kind.INTEGER, "s", minimum=2, maximum=3600)

POINTS = (
    choice("activity", "Activity", ("idle", "loading", "unloading", "oscillating", "manual")),
    *STATUS_BITS,
    counter("cycles", "Cycles"),
    Point("last_cycle_duration", "Last cycle", unit="s", device_class="duration", precision=1),
    alarm("stall_alarm", "Stall"),
    remembered(SPEED_1, 64),
    remembered(SPEED_2, 64),
    remembered(whole("oscillation_speed", "Speed of oscillation", 1, 255), 64),
    seldom(remembered(STALL_TIME, 120)),
    address(ADDRESSES),
    baudrate(BAUDRATES),
)

V3_POINTS = (
    *(flag(f"input_{k}", f"Input {k}") for k in CHANNELS),
    *(replace(setting(flag(f"output_{k}", f"Output {k}")), risky=True) for k in CHANNELS),
)

MOTIONS = (
    Command("load", "Load", arguments=(SPEED_1, SPEED_2)),
    Command("unload", "Unload", arguments=(SPEED_1, SPEED_2)),
    Command("oscillate", "Oscillate", arguments=(whole("speed", "Speed", 1, 255),)),
)
STOP = Command("stop", "Stop", stop=True)


def describe(
    identity: Identity = IDENTITY,
    v3: bool = False,
    motion_expiry: float = MOTION_EXPIRY,
    listening: bool = False,
) -> Description:
    motions = (
        replace(motion, category=Category.CONFIG, motion=True, expiry=motion_expiry)
        for motion in MOTIONS
    )
    return Description(
        identity,
        (*POINTS, replace(INTERLOCK, local=v3 and not listening), *(V3_POINTS if v3 else ())),
        commands=(*motions, STOP, READ_EVENTS),
        events=(*EVENTS, "cycle_started", "cycle_finished", "cycle_aborted", "interlock_engaged"),
    )


EVERYTHING = describe(v3=True)
