/** A tank in section, with its liquid and its setpoints at their true heights. */

import { css, html, nothing, svg, type TemplateResult } from "lit";
import type { Locale } from "../locale/locale";
import type { Unit } from "../locale/units";
import { numberOf, type Part } from "../plant/device";
import { heightOf, type Setpoint, setpointsOf } from "../plant/tank";
import { ticks } from "./ticks";

interface Frame {
  left: number;
  width: number;
  floor: number;
  /** The drawn height of `tallest` millimetres. */
  span: number;
  tallest: number;
}

const LABEL_HEIGHT = 17;

/** A small tank. A whole farm shares one `tallest`, so that heights compare. */
export function smallVessel(tank: Part, tallest: number): TemplateResult {
  const frame = { left: 2, width: 44, floor: 91, span: 82, tallest };
  const marks = inUse(tank).map(
    (setpoint) => svg`
      <g class="setpoint ${setpoint.tripped ? "tripped" : ""}" transform="translate(0 ${y(frame, tank, setpoint.level)})">
        <path class="rule" d="M2 0H46" />${pointer(53, setpoint)}
      </g>`,
  );
  return html`<svg class="vessel" viewBox="0 0 59 96" width="59" aria-hidden="true">${shell(frame, tank)}${marks}</svg>`;
}

/** A large tank, with a scale on its left and its setpoints numbered on its right. */
export function largeVessel(tank: Part, unit: Unit, locale: Locale): TemplateResult {
  const frame = { left: 42, width: 76, floor: 228, span: 204, tallest: heightOf(tank) };
  const steps = ticks(0, unit.fromNative(frame.tallest), 6);
  const scale = steps.map(
    (tick) => svg`
      <g class="tick" transform="translate(0 ${y(frame, tank, unit.toNative(tick))})">
        <path d="M37 0H42" /><text x="34">${locale.number(tick, Number(steps[1]) < 1 ? 1 : 0)}</text>
      </g>`,
  );
  const setpoints = inUse(tank).sort((one, other) => other.level - one.level);
  let above = -Infinity;
  const marks = setpoints.map((setpoint, index) => {
    // Labels of close setpoints give way to each other, while their lines stay true.
    const line = y(frame, tank, setpoint.level);
    const lowest = frame.floor - (setpoints.length - 1 - index) * LABEL_HEIGHT;
    above = Math.min(lowest, Math.max(line, above + LABEL_HEIGHT));
    return svg`
      <g class="setpoint ${setpoint.tripped ? "tripped" : ""}">
        <path class="rule" d="M42 ${line}H120L127 ${above}" />
        <g transform="translate(0 ${above})">${pointer(133, setpoint)}<text x="141">${setpoint.number}</text></g>
      </g>`;
  });
  return html`
    <svg class="vessel" viewBox="0 0 150 238" aria-hidden="true">
      <g class="tick"><text x="34" y="8">${locale.symbol(unit)}</text></g>
      ${shell(frame, tank)}${scale}${marks}
    </svg>
  `;
}

function inUse(tank: Part): (Setpoint & { level: number })[] {
  return setpointsOf(tank).flatMap(({ level, ...setpoint }) =>
    setpoint.enabled && level !== null ? [{ ...setpoint, level }] : [],
  );
}

function y({ floor, span, tallest }: Frame, tank: Part, level: number): number {
  return floor - (Math.max(0, Math.min(level, heightOf(tank))) / tallest) * span;
}

function shell(frame: Frame, tank: Part): TemplateResult {
  const { left, width, floor } = frame;
  const level = numberOf(tank, "level");
  const top = y(frame, tank, Infinity);
  const surface = y(frame, tank, level ?? 0);
  // A tank of unknown height is drawn without its roof.
  const roof = numberOf(tank, "full_level") ? `q${-width / 2} ${-width / 3.4} ${-width} 0` : "";
  const outline = `M${left} ${top}V${floor}h${width}V${top}${roof}`;
  return svg`
    <path class="inside" d=${outline} />
    ${
      level === null
        ? svg`<text class="unknown" x=${left + width / 2} y=${(top + floor) / 2}>?</text>`
        : svg`<rect class="liquid" x=${left} y=${surface} width=${width} height=${floor - surface} />
              <path class="surface" d="M${left} ${surface}h${width}" />`
    }
    <path class="wall" d=${outline} />
    ${roof ? nothing : svg`<path class="wall open" d="M${left} ${top}v-8m${width} 8v-8" />`}
  `;
}

function pointer(x: number, { rising }: Setpoint): TemplateResult {
  return svg`<path class="pointer" d=${rising ? `M${x} -4l4.5 8h-9z` : `M${x} 4l4.5 -8h-9z`} />`;
}

export const vesselStyles = css`
  .vessel { display: block; overflow: visible; fill: none; font-size: 11px; }
  .vessel text { fill: var(--muted); dominant-baseline: central; }
  .inside { fill: var(--wash); }
  .wall { stroke: var(--steel); stroke-linejoin: round; stroke-width: 1.5; }
  .wall.open { stroke-dasharray: 2 2; }
  .liquid { fill: color-mix(in srgb, var(--primary-color) 45%, var(--paper)); }
  .surface { stroke: var(--accent); stroke-width: 2; }
  .unknown { font-size: 20px; text-anchor: middle; }
  .tick path { stroke: var(--steel); }
  .tick text { font-size: 10px; text-anchor: end; }
  .setpoint { color: var(--muted); }
  .setpoint.tripped { color: var(--alarm); font-weight: 700; }
  .setpoint text { fill: currentColor; font-size: 12px; }
  .rule { stroke: currentColor; stroke-dasharray: 3 3; }
  .pointer { stroke: currentColor; stroke-linejoin: round; stroke-width: 1.2; }
  .tripped .rule { stroke-dasharray: none; stroke-width: 1.5; }
  .tripped .pointer { fill: currentColor; }
`;
