/** Where a БУЗ's five mechanisms stand, from their limit switches. */

import type { Device } from "./device";

/** Each mechanism's two switches, by the ends of its travel. */
const SWITCHES = {
  loader_2: { home: "loader_2_home", in: "loader_2_end" },
  stop_2: { down: "stop_2_down", up: "stop_2_up" },
  loader_1: { home: "loader_1_home", in: "loader_1_end" },
  stop_1: { down: "stop_1_down", up: "stop_1_up" },
  shutter: { closed: "shutter_closed", open: "shutter_open" },
} as const;

export type Mechanism = keyof typeof SWITCHES;

/** `between` when neither switch is made, and `unknown` when both are, or none was read. */
export type Position = "home" | "in" | "down" | "up" | "closed" | "open" | "between" | "unknown";

export const MECHANISMS = Object.keys(SWITCHES) as Mechanism[];

export function positionOf({ state }: Device, mechanism: Mechanism): Position {
  const switches = Object.entries(SWITCHES[mechanism]);
  const [made, alsoMade] = switches.filter(([, key]) => state[key] === true);
  if (alsoMade || switches.some(([, key]) => typeof state[key] !== "boolean")) return "unknown";
  return made ? (made[0] as Position) : "between";
}

export function isMoving({ state }: Device): boolean {
  return ["loading", "unloading", "oscillating"].includes(String(state.activity));
}
