/** What is wrong with a device or one of its parts, in an operator's words. */

import type { Hass } from "../homeassistant";
import {
  activeAlarms,
  type Device,
  isLost,
  numberOf,
  type Part,
  type Point,
  pointOf,
} from "../plant/device";
import { silosOf, wholeUnit } from "../plant/silo";
import { setpointsOf } from "../plant/tank";
import { faultsIn } from "./faults";
import type { Locale } from "./locale";
import { lostCables, siloName, siloTroubles } from "./silo-troubles";
import { Unit } from "./units";

export interface Trouble {
  what: string;
  detail?: string;
  /** Still on, as what raised it gives no reading. */
  held?: boolean;
  entityId?: string;
  /** The path of the silo's view that shows it. */
  view?: string;
}

/** The reading without which each alarm is only held. */
const READINGS: Record<string, string | undefined> = {
  below_limit: "position",
  above_limit: "position",
  leak_alarm: "flow",
  clock_alarm: "clock_drift",
};

/** The alarms of a device and of all its parts, apart from its fault. */
export function alarmsAt(
  device: Device,
  locale: Locale,
  hass: Hass,
): (Trouble & { place: string })[] {
  if (device.model === "ukt12") {
    return silosOf(device).flatMap((silo) => {
      const name = siloName(silo, locale);
      const place = silo.owner === device ? name : `${device.name} · ${name}`;
      return siloTroubles(silo, locale, hass).map((trouble) => ({ ...trouble, place }));
    });
  }
  return [device, ...device.parts].flatMap((part) =>
    troublesOf(device, part, locale, hass).map((trouble) => ({
      ...trouble,
      place: placeOf(device, part, locale),
    })),
  );
}

/** The same for one part. Keys mean something only in a known model: a user's own may be any. */
export function troublesOf(device: Device, part: Part, locale: Locale, hass: Hass): Trouble[] {
  if (device.model === "buk01" && part !== device) return levelAlarms(part, locale, hass);
  const alarms = activeAlarms(part)
    .filter(({ key }) => key !== "fault_alarm")
    .map((point) => ({ ...alarm(part, point, locale), entityId: point.entity_id }));
  const { diagnosis = "ok", detail } = device.model === "bridge" ? part.state : {};
  if (diagnosis === "ok" || diagnosis === null) return alarms;
  const what = locale.word("line.diagnosis", String(diagnosis));
  const entityId = pointOf(part, "diagnosis")?.entity_id;
  return [{ what, detail: String(detail ?? ""), entityId }, ...alarms];
}

export function faultOf(device: Device, locale: Locale): Trouble | undefined {
  if (device.state.fault_alarm !== true) return undefined;
  return {
    what: locale.text("alarm.fault_alarm"),
    detail: faultsIn(locale, String(device.state.faults ?? "")),
    entityId: pointOf(device, "fault_alarm")?.entity_id,
  };
}

/** Why a tank has no level. */
export function tankFault(device: Device, tank: Part, locale: Locale): string | undefined {
  const { status } = tank.state;
  if (isLost(tank)) return locale.text(device.listening ? "tank.unheard" : "tank.lost");
  return status && status !== "ok" ? locale.word("tank.status", String(status)) : undefined;
}

/** Each place with alarms that are neither on nor off, or with cables that no alarm covers. */
export function unjudged(device: Device, locale: Locale): string[] {
  if (device.status === "disabled") return [device.name];
  const lost = device.model === "ukt12" && lostCables(wholeUnit(device), locale);
  const places = [device, ...device.parts].flatMap((part) => {
    const unknown = part.points.filter(
      ({ alarm, key }) => alarm && (part.state[key] ?? null) === null,
    );
    const names = unknown.map((point) =>
      point.label === "alarm_n" ? locale.text("tank.level") : nameOf(point, locale),
    );
    const list = [...new Set(names)].join(", ");
    return list ? [`${placeOf(device, part, locale)}: ${list}`] : [];
  });
  return lost ? [...places, `${device.name}: ${lost}`] : places;
}

/** A tank or a silo by its own name, and a line by its id. */
export function placeOf(device: Device, part: Part, locale: Locale): string {
  if (part === device) return device.name;
  if (device.model === "bridge") return locale.text("line", { line: part.id.replace("line_", "") });
  return `${device.name} · ${part.name}`;
}

/** A tank that has passed several setpoints in one direction has one trouble. */
function levelAlarms(tank: Part, locale: Locale, hass: Hass): Trouble[] {
  const level = numberOf(tank, "level");
  const length = (value: number | null) => locale.quantity(value, Unit.of(hass, tank, "level"));
  const tripped = setpointsOf(tank).filter((setpoint) => setpoint.tripped);
  return [true, false, null].flatMap((rising) => {
    const passed = tripped.filter((setpoint) => setpoint.rising === rising);
    if (!passed[0]) return [];
    const setpoints = passed.map(({ number, level }) => {
      const name = locale.text("tank.setpoint", { number });
      return level === null ? name : `${name}:\u00a0${length(level)}`;
    });
    const direction = rising ? "alarm.high_level" : "alarm.low_level";
    return {
      what: locale.text(rising === null ? "alarm.level" : direction),
      detail: [level === null ? locale.text("alarms.held") : length(level), ...setpoints].join(
        " · ",
      ),
      held: level === null,
      entityId: pointOf(tank, `alarm_${passed[0].number}`)?.entity_id,
    };
  });
}

function alarm(part: Part, point: Point, locale: Locale): Trouble {
  const what = nameOf(point, locale);
  const isCustom = point.label === "custom";
  const key = isCustom ? point.key.replace(/_alarm$/, "") : READINGS[point.key];
  if (key && part.state[key] === null)
    return { what, detail: locale.text("alarms.held"), held: true };
  if (isCustom) return { what };
  if (key === "position")
    return { what, detail: `${locale.text("tap.position")} ${part.state.position}` };
  if (point.key === "storage_alarm")
    return { what, detail: String(part.state.storage_fault ?? "") };
  return { what };
}

function nameOf({ key, label, name }: Point, locale: Locale): string {
  return label === "custom" ? name : locale.word("alarm", key, name);
}
