/** Converts the bridge's metric values to the units that the user has chosen. */

import type { Hass } from "../homeassistant";
import { type Part, pointOf } from "../plant/device";

/** Each unit's size in the first of its kind, and what it reads at that unit's zero. */
const KINDS: Record<string, [size: number, zero?: number]>[] = [
  { mm: [1], cm: [10], m: [1000], in: [25.4], ft: [304.8], yd: [914.4] },
  { "°C": [1], "°F": [5 / 9, 32], K: [1, 273.15] },
  { L: [1], "m³": [1000], gal: [3.785411784], "ft³": [28.316846592] },
];

const CUSTOMARY: Record<string, string> = { mm: "in", m: "ft", L: "gal", "m³": "ft³" };

export class Unit {
  private constructor(
    readonly symbol: string,
    readonly decimals: number,
    private readonly factor = 1,
    private readonly zero = 0,
  ) {}

  /** The unit of the value's entity where it has one, or else that of the unit system. */
  static chosen(hass: Hass, native: string, decimals: number, entityId?: string | null): Unit {
    const system = hass.config.unit_system;
    const bySystem =
      native === "°C" ? system.temperature : system.length === "mi" ? CUSTOMARY[native] : native;
    const symbol = hass.states[entityId ?? ""]?.attributes.unit_of_measurement ?? bySystem ?? "";
    const kind = KINDS.find((units) => Object.hasOwn(units, native));
    const [from, to] = [kind?.[native], kind?.[symbol]];
    if (!from || !to) return new Unit(native, decimals);
    const factor = from[0] / to[0];
    return new Unit(symbol, Math.max(0, decimals - Math.round(Math.log10(factor))), factor, to[1]);
  }

  static of(hass: Hass, part: Part, key: string, decimals?: number): Unit {
    const point = pointOf(part, key);
    return Unit.chosen(
      hass,
      point?.unit ?? "",
      decimals ?? point?.precision ?? 0,
      point?.entity_id,
    );
  }

  /** The same unit for a change, to which its zero does not apply. */
  get difference(): Unit {
    return new Unit(this.symbol, this.decimals, this.factor);
  }

  fromNative(value: number): number {
    return value * this.factor + this.zero;
  }

  toNative(value: number): number {
    return (value - this.zero) / this.factor;
  }
}
