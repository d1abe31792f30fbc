/**
 * The loader from the side: loader 2 above loader 1, each with its stop, and the shutter at the
 * chamber's mouth. Only limit switches are known, so a part between them is drawn halfway, hollow.
 */

import { css, html, nothing, svg, type TemplateResult } from "lit";
import { styleMap } from "lit/directives/style-map.js";
import type { Locale } from "../locale/locale";
import type { Device } from "../plant/device";
import { type Mechanism, type Position, positionOf } from "../plant/loader";

const TRAVELLED: Partial<Record<Position, number>> = {
  home: 0,
  down: 0,
  closed: 0,
  in: 1,
  up: 1,
  open: 1,
};
const ARROWS: Record<string, string> = { loading: "→", unloading: "←", oscillating: "↔" };

export function mimic(device: Device, locale: Locale): TemplateResult {
  const activity = String(device.state.activity);

  const moving = (mechanism: Mechanism, [x, y]: [number, number], shape: TemplateResult) => {
    const position = positionOf(device, mechanism);
    const part = TRAVELLED[position] ?? 0.5;
    const transform = `translate(${x * part}px, ${y * part}px)`;
    return svg`<g class="part ${mechanism} ${position}" style=${styleMap({ transform })}>${shape}</g>`;
  };

  const track = (number: 1 | 2, rail: number) => {
    const oscillates = number === 2 && activity === "oscillating";
    const under = oscillates || positionOf(device, `loader_${number}`) === "between";
    const carriage = svg`
      <g class=${oscillates ? "oscillating" : ""}>
        <rect x="8" y="-30" width="72" height="23" rx="5" />
        <circle cx="23" cy="-5" r="4" /><circle cx="65" cy="-5" r="4" />
        <text x="44" y="-18">${number} ${under ? ARROWS[activity] : nothing}</text>
      </g>`;
    return svg`
      <g transform="translate(0 ${rail})">
        <path class="rail" d="M2 -12V0H338V-12" />
        <rect class="guide" x="94" y="0" width="18" height="27" rx="2" />
        ${moving(`stop_${number}`, [0, -22], svg`<rect x="97" y="2" width="12" height="22" rx="3" />`)}
        <text class="label" x="118" y="15">${locale.text(`loader.stop_${number}`)}</text>
        <text class="label" x="8" y="15">${locale.text(`loader.loader_${number}`)}</text>
        ${moving(`loader_${number}`, [246, 0], carriage)}
      </g>`;
  };

  return html`
    <svg class="mimic" viewBox="0 0 352 206" aria-hidden="true">
      <path class="chamber" d="M228 52H342a8 8 0 0 1 8 8V196a8 8 0 0 1 -8 8H228" />
      ${track(2, 102)}${track(1, 174)}
      <rect class="guide" x="220" y="2" width="16" height="56" rx="2" />
      <text class="label end" x="213" y="16">${locale.text("loader.shutter")}</text>
      <svg y="4" height="202">
        ${moving("shutter", [0, -148], svg`<rect x="223" y="46" width="10" height="154" rx="3" />`)}
      </svg>
    </svg>
  `;
}

export const mimicStyles = css`
  .mimic { align-self: center; width: 100%; max-width: 480px; }
  .mimic text { dominant-baseline: central; }
  .chamber { fill: var(--wash); stroke: var(--steel); stroke-width: 3; }
  .rail { fill: none; stroke: var(--steel); stroke-linejoin: round; stroke-width: 2; }
  .guide { fill: var(--line); }
  .label { fill: var(--muted); font-size: 12px; }
  .label.end { text-anchor: end; }
  .part { fill: var(--accent); stroke: var(--accent); stroke-width: 1.5; transition: transform 0.5s ease-in-out; }
  .part:not(.loader_1, .loader_2) { --accent: color-mix(in srgb, var(--text) 72%, var(--paper)); }
  .part circle { fill: var(--paper); stroke-dasharray: none; }
  .part text { fill: var(--paper); stroke: none; font-size: 14px; font-weight: 700; text-anchor: middle; }
  .part:is(.between, .unknown) { fill: var(--paper); stroke-dasharray: 4 3; }
  .part:is(.between, .unknown) text { fill: var(--accent); }
  .part.unknown { opacity: 0.4; }
  g.oscillating { animation: sway 0.7s ease-in-out infinite alternate; }
  @keyframes sway { from { transform: translateX(-6px); } to { transform: translateX(4px); } }
`;
