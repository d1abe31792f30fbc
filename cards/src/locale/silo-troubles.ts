/** What is wrong with a silo, in an operator's words. */

import type { Hass } from "../homeassistant";
import { isLost, numberOf, type Part, pointOf } from "../plant/device";
import {
  alarmsOf,
  hangingSensors,
  highest,
  KEYS,
  readingOf,
  type Sensor,
  type Silo,
  type SiloAlarm,
  viewOf,
  wholeUnit,
} from "../plant/silo";
import type { Locale } from "./locale";
import type { Trouble } from "./troubles";
import { Unit } from "./units";

/** The one thing that a silo's tile says. */
export interface Concern {
  kind: "alarm" | "disabled" | "outage" | "fault";
  what: string;
  urgency: number;
}

export function siloName({ owner, isRest }: Silo, locale: Locale): string {
  return isRest ? locale.text("silo.rest", { unit: owner.name }) : owner.name;
}

export function sensorName({ cable, number }: Sensor, locale: Locale): string {
  return locale.text("silo.place", { cable: cable.index ?? cable.name, sensor: number });
}

export function siloTroubles(silo: Silo, locale: Locale, hass: Hass): Trouble[] {
  return alarmsOf(silo).map((alarm) => ({
    what: alarmName(alarm, locale),
    detail: alarm.held ? locale.text("alarms.held") : readings(silo, alarm, locale, hass),
    held: alarm.held,
    entityId: pointOf(alarm.owner, KEYS[alarm.measure].alarm)?.entity_id,
    view: `${viewOf(silo)}?show=${alarm.measure}`,
  }));
}

/** Such as "Cables 3, 4 are lost". */
export function lostCables({ unit, cables }: Silo, locale: Locale): string | undefined {
  const numbers = cables.filter(isLost).map(({ index }: Part) => index);
  if (numbers.length === 0) return undefined;
  const cause = unit.listening ? "unheard" : "lost";
  const count = numbers.length === 1 ? "one" : "several";
  return locale.text(`silo.${cause}.${count}`, { cables: numbers.join(", ") });
}

export function concernOf(silo: Silo, locale: Locale): Concern | undefined {
  const { unit } = silo;
  const { status } = unit;
  if (status === "disabled")
    return { kind: "disabled", what: locale.text("status.disabled"), urgency: -1 };
  // While it is updating, a tile is only grey, so that the tiles keep their order.
  const outage =
    status === "live" || status === "updating" ? undefined : locale.text(`status.${status}`);
  const [alarm] = alarmsOf(silo);
  const lost = lostCables(silo, locale);
  if (alarm) {
    const name = alarmName(alarm, locale);
    const what = [
      alarm.held ? locale.text("alarms.held_name", { what: name }) : name,
      outage ?? lost,
    ]
      .filter(Boolean)
      .join(". ");
    return { kind: "alarm", what, urgency: alarm.measure === "temperature" ? 5 : 4 };
  }
  if (outage) return { kind: "outage", what: outage, urgency: 3 };
  if (lost) return { kind: "fault", what: lost, urgency: 2 };
  if (readingOf(silo, "temperature") === null)
    return { kind: "fault", what: locale.text("no_readings"), urgency: 2 };
  if (unit.state.fault_alarm !== true) return undefined;
  // A unit's fault is a silo's concern if it lies in that silo, or in no sensor at all.
  const failed = (each: Silo) =>
    hangingSensors(each)
      .flat()
      .filter((sensor) => sensor.failed).length;
  const count = failed(silo);
  if (count)
    return { kind: "fault", what: locale.text("silo.failed_count", { count }), urgency: 1 };
  if (failed(wholeUnit(unit))) return undefined;
  return { kind: "fault", what: locale.text("alarm.fault_alarm"), urgency: 1 };
}

function alarmName({ measure }: SiloAlarm, locale: Locale): string {
  return locale.word("alarm", KEYS[measure].alarm);
}

function readings(silo: Silo, { measure, owner }: SiloAlarm, locale: Locale, hass: Hass): string {
  const degrees = Unit.of(hass, silo.owner, "maximum", 1);
  const isRise = measure === "rise";
  const amount = (value: number | null) =>
    locale.quantity(value, isRise ? degrees.difference : degrees, isRise);
  const reading = amount(readingOf(silo, measure));
  const sensor = highest(hangingSensors(silo).flat(), measure);
  const limit = amount(numberOf(owner, KEYS[measure].limit));
  const facts = [
    isRise ? locale.text("silo.in_a_day", { rise: reading }) : reading,
    sensor && sensorName(sensor, locale),
    owner !== silo.owner && locale.text("silo.unit_limit", { limit }),
  ];
  return facts.filter(Boolean).join(" · ");
}
