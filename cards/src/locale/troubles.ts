/** What is wrong with a device or one of its parts, in an operator's words. */

import type { Hass } from "../homeassistant";
import {
  activeAlarms,
  type Device,
  numberOf,
  type Part,
  type Point,
  pointOf,
} from "../plant/device";
import { setpointsOf } from "../plant/tank";
import type { Locale } from "./locale";
import { Unit } from "./units";

export interface Trouble {
  what: string;
  detail?: string;
  entityId?: string;
}

/** Words of a state that name a fault, unless they read `ok` or `none`, with their phrases' group. */
const FAULTS = { status: "tank.status", error: "silo.error", diagnosis: "line.diagnosis" };

export function troublesOf(part: Part, locale: Locale, hass: Hass): Trouble[] {
  const alarms = activeAlarms(part)
    .filter(({ label }) => label !== "alarm_n")
    .map((point) => ({
      ...alarm(part, point, locale, hass),
      entityId: point.entity_id,
    }));
  const faults = Object.entries(FAULTS).flatMap(([key, group]) => {
    const word = part.state[key];
    if (typeof word !== "string" || word === "ok" || word === "none") return [];
    const detail = String(part.state.detail ?? "");
    return [{ what: locale.word(group, word), detail, entityId: pointOf(part, key)?.entity_id }];
  });
  return [...faults, ...levelAlarms(part, locale, hass), ...alarms];
}

/** A tank by its own name, and a cable or a line by its number or id. */
export function placeOf(device: Device, part: Part, locale: Locale): string {
  if (part === device) return device.name;
  if (device.model === "bridge") return locale.text("line", { line: part.id.replace("line_", "") });
  const cable =
    device.model === "ukt12" && locale.text("silo.cable_n", { cable: part.index ?? "" });
  return `${device.name} · ${cable || part.name}`;
}

/** A tank that has passed several setpoints in one direction has one trouble. */
function levelAlarms(tank: Part, locale: Locale, hass: Hass): Trouble[] {
  const tripped = setpointsOf(tank).filter((setpoint) => setpoint.tripped);
  return [true, false].flatMap((rising) => {
    const passed = tripped.filter((setpoint) => setpoint.rising === rising);
    if (!passed[0]) return [];
    const length = (level: number | null) => locale.quantity(level, Unit.of(hass, tank, "level"));
    const setpoints = passed.map(
      ({ number, level }) => `${locale.text("tank.setpoint", { number })}:\u00a0${length(level)}`,
    );
    return {
      what: locale.text(rising ? "alarm.high_level" : "alarm.low_level"),
      detail: [length(numberOf(tank, "level")), ...setpoints].join(" · "),
      entityId: pointOf(tank, `alarm_${passed[0].number}`)?.entity_id,
    };
  });
}

function alarm(part: Part, point: Point, locale: Locale, hass: Hass): Trouble {
  const reading = (key: string) => locale.quantity(numberOf(part, key), Unit.of(hass, part, key));
  const sensor = (key: string) =>
    locale.text("silo.place", { cable: reading(`${key}_cable`), sensor: reading(`${key}_sensor`) });
  const what = locale.word("alarm", point.key, point.name);

  switch (point.key) {
    case "limit_alarm":
      return { what, detail: `${reading("maximum")} · ${sensor("maximum")}` };
    case "rise_alarm": {
      const rise = locale.quantity(
        numberOf(part, "rise"),
        Unit.of(hass, part, "maximum").difference,
        true,
      );
      return { what, detail: `${locale.text("silo.in_a_day", { rise })} · ${sensor("rise")}` };
    }
    case "below_limit":
    case "above_limit":
      return { what, detail: `${locale.text("tap.position")} ${reading("position")}` };
    default:
      return { what };
  }
}
