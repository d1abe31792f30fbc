/** A УКТ-12's silos, and their sensors as they hang in the grain. */

import { type Device, isLost, numberOf, type Part } from "./device";

export type Measure = "temperature" | "rise";

export const MEASURES: Measure[] = ["temperature", "rise"];

/** Each measure's keys in the state of a silo or a unit. */
export const KEYS = {
  temperature: {
    reading: "maximum",
    cable: "maximum_cable",
    limit: "temperature_limit",
    alarm: "limit_alarm",
  },
  rise: { reading: "rise", cable: "rise_cable", limit: "rise_limit", alarm: "rise_alarm" },
};

/** How far below its limit a reading must fall before the bridge ends an alarm. */
const HYSTERESIS = { temperature: 1, rise: 0.4 };

export interface Silo {
  unit: Device;
  /** Whose limits and alarms apply: the silo's own part, or else the unit. */
  owner: Part;
  cables: Part[];
  /** True for the cables that a unit's silos leave over. */
  isRest: boolean;
}

export interface Sensor {
  cable: Part;
  number: number;
  /** In metres below the cable's top sensor. */
  depth: number;
  temperature: number | null;
  rise: number | null;
  failed: boolean;
}

export interface SiloAlarm {
  measure: Measure;
  /** The silo's part, or the unit, whose limit covers all its silos. */
  owner: Part;
  /** On, although no present reading is near the limit. */
  held: boolean;
}

/** A unit without silos is one silo. Cables that are in none make one more. */
export function silosOf(unit: Device): Silo[] {
  const whole = wholeUnit(unit);
  const silos = unit.parts
    .filter(({ id }) => id.startsWith("silo_"))
    .map((owner) => {
      const numbers = String(unit.layout[`${owner.id}_cables`]).split(",");
      const cables = whole.cables.filter(({ index }) => numbers.includes(String(index)));
      return { ...whole, owner, cables };
    });
  if (silos.length === 0) return [whole];
  const rest = whole.cables.filter((cable) => !silos.some(({ cables }) => cables.includes(cable)));
  return rest.length ? [...silos, { ...whole, cables: rest, isRest: true }] : silos;
}

export function wholeUnit(unit: Device): Silo {
  const cables = unit.parts.filter(({ id }) => id.startsWith("cable_"));
  return { unit, owner: unit, cables, isRest: false };
}

/** The path of the silo's own view on the generated dashboard. */
export function viewOf({ owner, isRest }: Silo): string {
  return `silo-${owner.slug}${isRest ? "-other" : ""}`;
}

// A site has thousands of sensors, and a message changes one cable.
const known = new WeakMap<Part["state"], Sensor[]>();

/** The sensors of each cable, from the top down. */
export function hangingSensors({ unit, cables }: Silo): Sensor[][] {
  return cables.map((cable) => {
    const sensors = known.get(cable.state) ?? sensorsOf(cable, unit.layout);
    known.set(cable.state, sensors);
    return sensors;
  });
}

export function highest(sensors: Sensor[], measure: Measure): Sensor | undefined {
  const read = sensors.filter((sensor) => sensor[measure] !== null);
  const top = Math.max(...read.map((sensor) => Number(sensor[measure])));
  return read.find((sensor) => sensor[measure] === top);
}

/** The highest temperature or rise, also for a user who may not see the cables. */
export function readingOf(silo: Silo, measure: Measure): number | null {
  if (silo.cables.length === 0) return numberOf(silo.owner, KEYS[measure].reading);
  return highest(hangingSensors(silo).flat(), measure)?.[measure] ?? null;
}

/** Its own alarms, and those of its unit that it has raised. */
export function alarmsOf(silo: Silo): SiloAlarm[] {
  return MEASURES.flatMap((measure) => {
    const isOwn = silo.owner !== silo.unit && isOn(silo.owner, measure);
    if (!isOwn && !hasRaisedUnitAlarm(silo, measure)) return [];
    const owner = isOwn ? silo.owner : silo.unit;
    const isBorneOut =
      isNearLimit(readingOf(silo, measure), owner, measure) || isBlamed(silo, owner, measure);
    return { measure, owner, held: !isBorneOut && hasGaps(silo, measure) };
  });
}

function hasRaisedUnitAlarm(silo: Silo, measure: Measure): boolean {
  const { unit } = silo;
  if (!isOn(unit, measure)) return false;
  // The likeliest cause that some silo has. The last fits all, so the alarm always shows.
  const causes = [
    (each: Silo) =>
      isNearLimit(readingOf(each, measure), unit, measure) || isBlamed(each, unit, measure),
    (each: Silo) => each.owner !== unit && isOn(each.owner, measure),
    (each: Silo) => each.cables.some(isLost),
    (each: Silo) => hasGaps(each, measure),
    () => true,
  ];
  const all = [silo, ...silosOf(unit)];
  return causes.find((cause) => all.some(cause))?.(silo) ?? true;
}

function isOn(owner: Part, measure: Measure): boolean {
  return owner.state[KEYS[measure].alarm] === true;
}

/** By the state that carries the alarm, which comes only after a sweep of all the cables. */
function isBlamed(silo: Silo, owner: Part, measure: Measure): boolean {
  const { reading, cable } = KEYS[measure];
  const isHere =
    owner !== silo.unit || silo.cables.some(({ index }) => index === owner.state[cable]);
  return isHere && isNearLimit(numberOf(owner, reading), owner, measure);
}

function isNearLimit(reading: number | null, owner: Part, measure: Measure): boolean {
  const limit = numberOf(owner, KEYS[measure].limit);
  return reading !== null && limit !== null && reading >= limit - HYSTERESIS[measure];
}

function hasGaps(silo: Silo, measure: Measure): boolean {
  const sensors = hangingSensors(silo).flat();
  return sensors.length === 0 || sensors.some((sensor) => sensor[measure] === null);
}

function sensorsOf(cable: Part, layout: Device["layout"]): Sensor[] {
  const count = cable.points.filter(({ label }) => label === "temperature_n").length;
  return Array.from({ length: count }, (_, row) => {
    const number = layout.first_sensor === "bottom" ? count - row : row + 1;
    return {
      cable,
      number,
      depth: row * (layout.sensor_spacing ?? 1),
      temperature: numberOf(cable, `temperature_${number}`),
      rise: numberOf(cable, `rise_${number}`),
      failed: cable.state[`temperature_${number}`] === null,
    };
  });
}
