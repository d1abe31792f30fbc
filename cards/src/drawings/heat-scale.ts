/**
 * Colour scales for the silo. Each is tied to its limit and never to the readings, so a colour
 * means the same everywhere: red is the limit. Lightness moves steadily away from the page's own
 * towards the limit, so that colour-blind eyes read the same.
 */

import type { Measure } from "../plant/silo";

/** Each ramp has its limit at the last stop but one. */
const RAMPS = {
  temperature: {
    light: ["#f2f8fd", "#e4f0f8", "#d6eaee", "#d2e7d2", "#ebdb92", "#f6a04d", "#d4433a", "#6b1049"],
    dark: ["#171e2b", "#1b293d", "#20384e", "#284a52", "#62602f", "#ab671e", "#f4564c", "#ffb8cb"],
  },
  rise: {
    light: ["#5d9bd0", "#9cc6e4", "#cfe2ef", "#f1f1ee", "#f1dfa6", "#f6a04d", "#d4433a", "#6b1049"],
    dark: ["#4d8ac2", "#35699c", "#2e4a66", "#2c2e33", "#5a522c", "#ab671e", "#f4564c", "#ffb8cb"],
  },
};
const STEPS_TO_LIMIT = 6;
const DEGREES_A_STEP = 5;
/** The bridge's own defaults, for a user who may not see the limits. */
const USUAL_LIMITS = { temperature: 35, rise: 3 };

export class HeatScale {
  readonly limit: number;
  readonly low: number;
  readonly high: number;
  private readonly ramp: string[];

  constructor(measure: Measure, dark: boolean, limit: number | null) {
    this.ramp = RAMPS[measure][dark ? "dark" : "light"];
    this.limit = limit ?? USUAL_LIMITS[measure];
    // A rise runs from minus its limit, so that no change is the neutral colour.
    const step = measure === "rise" ? (2 * this.limit) / STEPS_TO_LIMIT : DEGREES_A_STEP;
    this.low = this.limit - STEPS_TO_LIMIT * step;
    this.high = this.limit + step;
  }

  get gradient(): string {
    return `linear-gradient(to right, ${this.ramp.join()})`;
  }

  /** Where a value lies, from 0 to 1. */
  place(value: number): number {
    return Math.min(1, Math.max(0, (value - this.low) / (this.high - this.low)));
  }

  /** A cell's colour, and whichever of black and white is the more legible on it. */
  paint(value: number): { background: string; color: string } {
    const along = this.place(value) * (this.ramp.length - 1);
    const step = Math.min(Math.floor(along), this.ramp.length - 2);
    const mix = (offset: number) => {
      const at = (stop: number) =>
        Number.parseInt(this.ramp[stop]?.slice(offset, offset + 2) ?? "", 16);
      return Math.round(at(step) + (at(step + 1) - at(step)) * (along - step));
    };
    const [red, green, blue] = [mix(1), mix(3), mix(5)];
    const luminance = 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
    return {
      background: `rgb(${red} ${green} ${blue})`,
      color: luminance > 0.18 ? "#000" : "#fff",
    };
  }
}

function linear(channel: number): number {
  return (channel / 255) ** 2.2;
}
