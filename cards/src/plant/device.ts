/** A device as `rs485_bridge/subscribe` sends it. docs/topics.md explains the members. */

export type Value = boolean | number | string | null;
export type Model = "buk01" | "bar" | "buz" | "ukt12" | "up8514" | "modbus" | "bridge";

/**
 * `disabled` is `enabled: false` in the bridge's configuration.
 * `updating`, `disconnected` and `unloaded` are the browser's own findings.
 */
export type Status =
  | "live"
  | "disabled"
  | "offline"
  | "bridge_offline"
  | "stale"
  | "updating"
  | "disconnected"
  | "unloaded";

export interface Point {
  key: string;
  name: string;
  label?: string;
  index?: number;
  unit?: string;
  precision?: number;
  category?: string;
  min?: number;
  max?: number;
  alarm?: boolean;
  writable?: boolean;
  /** Kept by the bridge, so setting it sends nothing on the line. */
  local?: boolean;
  /** Setting it may move a machine, or take a protection out of use. */
  risky?: boolean;
  /** Absent when the point has no entity, or its entity is disabled. */
  entity_id?: string;
  /** The same for the lock of a point that has one. */
  lock_entity_id?: string;
}

export interface Command {
  key: string;
  arguments?: Point[];
}

/** A tank, a cable, a silo, a line, or the device's own points. */
export interface Part {
  id: string;
  /** Unique among all bridges. */
  slug: string;
  name: string;
  index: number | string | null;
  /** Its device in Home Assistant: its own, or else its parent's. Null until it has answered. */
  device_id: string | null;
  /** Whether this user may act on it. */
  controllable: boolean;
  points: Point[];
  state: Record<string, Value | undefined>;
}

export interface Device extends Part {
  uid: string;
  model: Model;
  status: Status;
  /** Whether the bridge only listens on its line, and so can send it nothing. */
  listening: boolean;
  /** Whether this user gets all its parts. */
  complete: boolean;
  layout: {
    sensor_spacing?: number;
    first_sensor?: "top" | "bottom";
    [cables: `${string}_cables`]: string;
  };
  commands: Command[];
  /** For a meter: the long-term statistic that its archive fills. */
  statistic_id: string | null;
  parts: Part[];
}

export type JournalEvent = { seq: number; time: string; type: string } & Record<string, Value>;

/** False for a device that the bridge lists, but has never heard from. */
export function isDescribed(device: Device): boolean {
  return device.points.length + device.parts.length > 0;
}

export function numberOf(part: Part, key: string): number | null {
  const value = part.state[key];
  return typeof value === "number" ? value : null;
}

export function pointOf(part: Part, key: string): Point | undefined {
  return part.points.find((point) => point.key === key);
}

export function activeAlarms(part: Part): Point[] {
  return part.points.filter((point) => point.alarm && part.state[point.key] === true);
}

/** A cable or a tank that is still described, but of which nothing is read. */
export function isLost({ points, state }: Part): boolean {
  return points.every(({ key, alarm, local }) => alarm || local || state[key] === null);
}

/** When the device, or any of its parts, was last read. */
export function lastReading(device: Device): string | undefined {
  return [device, ...device.parts]
    .map((part) => part.state.time)
    .filter((time) => typeof time === "string")
    .sort()
    .at(-1);
}
