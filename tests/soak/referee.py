"""Compares what the bridge publishes with what the plant held."""

import json
import math
import re
from collections import Counter
from datetime import UTC, datetime

LIVE_AGE = 10.0  # a live value was true no longer than this before its state's `time`
SLOW_AGE = 1800.0  # the same for what is read in the background
SLOW = re.compile(r"tanks/.*:(temperature|setpoint)|tap_m:low_limit")


class Referee:
    def __init__(self, plant):
        self.wrong = []
        self.counts = Counter()
        self._plant = plant
        self._last_event = {}
        self._last_level = {}  # when each tank last had one

    def see(self, message):
        where, _, kind = message.topic.removeprefix("rs485/").rpartition("/")
        if message.payload and where in self._plant.past:
            if kind == "state":
                self._state(where, json.loads(message.payload))
            elif kind == "event":
                self._event(where, json.loads(message.payload))

    def archive(self, name, stored, true):
        slots = {slot.time.replace(tzinfo=UTC).timestamp(): slot.value for slot in true}
        for sample in stored:
            if sample.time in slots:
                self.counts["archive values compared"] += 1
                if not same(sample.value, slots[sample.time]):
                    self.wrong.append(f"{name}: {sample} was {slots[sample.time]}")
            elif sample.time > min(slots):  # older ones have left the device's ring
                self.wrong.append(f"{name}: {sample} was never recorded")

    def _state(self, where, state):
        time = datetime.fromisoformat(state["time"]).timestamp()
        if state.get("level") is not None:
            self._last_level[where] = time
        for key, past in self._plant.past[where].items():
            if (value := state.get(key)) is None:
                continue  # unknown, which is never wrong
            self.counts["values compared"] += 1
            if value != past[-1][1]:
                age = SLOW_AGE if SLOW.match(f"{where}:{key}") else LIVE_AGE
                held = key.startswith("alarm_") and value  # for as long as there is no level
                since = self._last_level.get(where, 0) if held else time
                if not was_true(past, value, since - age):
                    self.wrong.append(f"{state['time']} {where} {key}: {value}, not {past[-1][1]}")

    def _event(self, device, event):
        """An event may come twice, but none may be skipped."""
        self.counts["events"] += 1
        last = self._last_event.get(device, 0)
        if event["seq"] > last + 1:
            self.wrong.append(f"{device}: event {event['seq']} follows {last}")
        self._last_event[device] = max(last, event["seq"])
        if event["type"] == "meter_replaced":
            self.wrong.append(f"{device}: {event}")


def was_true(past, value, since):
    for start, true in reversed(past):
        if same(value, true):
            return True
        if start <= since:
            break
    return False


def same(one, other):
    """To the seven digits of a four-byte float."""
    if isinstance(one, float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-6)
    return one == other
