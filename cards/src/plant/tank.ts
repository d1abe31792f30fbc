/** A БУК-01's tank, read from its part's state. */

import { numberOf, type Part } from "./device";

/** In mm/h. Slower than this is the gauge's noise, and the bridge predicts nothing from it. */
const STILL = 5;

const DIRECTIONS: Record<string, boolean | undefined> = { rising: true, falling: false };

export interface Setpoint {
  number: number;
  /** In millimetres. */
  level: number | null;
  enabled: boolean;
  /** Null while the controller's settings are unread. */
  rising: boolean | null;
  tripped: boolean;
}

export function setpointsOf(tank: Part): Setpoint[] {
  return [1, 2, 3, 4].map((number) => ({
    number,
    level: numberOf(tank, `setpoint_${number}`),
    enabled: tank.state[`setpoint_${number}_enabled`] === true,
    rising: DIRECTIONS[String(tank.state[`setpoint_${number}_direction`])] ?? null,
    tripped: tank.state[`alarm_${number}`] === true,
  }));
}

/** The height to draw: the full level, or where that is unknown, enough for all that is known. */
export function heightOf(tank: Part): number {
  const marks = setpointsOf(tank).map(({ enabled, level }) => (enabled && level) || 0);
  const highest = Math.max(numberOf(tank, "level") ?? 0, ...marks);
  // Whole metres, so that the drawing does not grow with every reading.
  return numberOf(tank, "full_level") || Math.floor(highest / 1000 + 1.2) * 1000;
}

export function trendOf(tank: Part): "filling" | "draining" | "steady" | undefined {
  const rate = numberOf(tank, "rate");
  if (rate === null) return undefined;
  if (Math.abs(rate) < STILL) return "steady";
  return rate > 0 ? "filling" : "draining";
}
