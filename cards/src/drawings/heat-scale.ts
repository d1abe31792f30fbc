/**
 * Colour scales for the silo. Temperature runs steadily in lightness, away from the page's own,
 * and rise runs from blue to orange. So both read the same to colour-blind eyes.
 */

const RAMPS = {
  temperature: {
    light: ["#edf5fb", "#cfe8e8", "#e9db9a", "#f6a04d", "#d4433a", "#6b1049"],
    dark: ["#1b2638", "#274668", "#6a4c86", "#c9565a", "#f79b3d", "#fbe98a"],
  },
  rise: {
    light: ["#1f5c9e", "#8fbfe0", "#f1f1ee", "#f9b25e", "#a8380b"],
    dark: ["#9ccdf5", "#35699c", "#2c2e33", "#b3601c", "#ffd08a"],
  },
};

export type Measure = keyof typeof RAMPS;

export class HeatScale {
  private readonly ramp: string[];

  constructor(
    measure: Measure,
    dark: boolean,
    readonly low: number,
    readonly high: number,
  ) {
    this.ramp = RAMPS[measure][dark ? "dark" : "light"];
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
