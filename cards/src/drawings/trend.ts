/** The last few days of a temperature, against its limit. */

import { css, html, nothing, svg, type TemplateResult } from "lit";
import type { Locale } from "../locale/locale";
import type { Unit } from "../locale/units";
import type { Sample } from "../plant/history";
import { ticks } from "./ticks";

export const DAY_MS = 86_400_000;

const [LEFT, RIGHT, TOP, BOTTOM] = [28, 310, 8, 128];
const MARGIN = 2; // degrees above and below what is drawn

export interface Trend {
  /** Each value holds until the next. */
  line: Sample[];
  /** Single readings, joined by dashes. */
  own: Sample[];
  limit: number | null;
  now: number;
  days: number;
}

export function trendChart(trend: Trend, unit: Unit, locale: Locale): TemplateResult {
  const { line, own, limit, now, days } = trend;
  const values = [...line, ...own].map(([, value]) => value).filter((value) => value !== null);
  if (limit !== null) values.push(limit);
  const low = values.reduce((one, other) => Math.min(one, other), values[0] ?? 0) - MARGIN;
  const high = values.reduce((one, other) => Math.max(one, other), low) + MARGIN;
  const x = (time: number) =>
    Math.max(LEFT, RIGHT - ((now - time) / (days * DAY_MS)) * (RIGHT - LEFT)).toFixed(1);
  const y = (value: number | null) =>
    (BOTTOM - ((Number(value) - low) / (high - low)) * (BOTTOM - TOP)).toFixed(1);

  const steps = line.map(([time, value], index) => {
    const isJoined = typeof line[index - 1]?.[1] === "number";
    if (value === null) return isJoined ? `H${x(time)}` : "";
    return isJoined ? `H${x(time)}V${y(value)}` : `M${x(time)} ${y(value)}`;
  });
  const degrees = ticks(unit.fromNative(low), unit.fromNative(high), 5).map(
    (tick) => svg`
      <path class="grid" d="M${LEFT} ${y(unit.toNative(tick))}H${RIGHT}" />
      <text class="degrees" x=${LEFT - 4} y=${y(unit.toNative(tick))}>${locale.number(tick)}°</text>`,
  );
  const times = Array.from({ length: days + 1 }, (_, ago) => {
    const text = ago
      ? locale.text("trend.hours_ago", { hours: ago * 24 })
      : locale.text("trend.now");
    return svg`<text class="time ${ago ? "" : "now"}" x=${x(now - ago * DAY_MS)} y=${BOTTOM + 12}>${text}</text>`;
  });
  return html`
    <svg class="trend" viewBox="0 0 316 148" role="img" aria-label=${locale.text("trend.title")}>
      ${degrees}${times}
      ${
        limit === null
          ? nothing
          : svg`<path class="limit" d="M${LEFT} ${y(limit)}H${RIGHT}" />
                <text class="limit" x=${LEFT + 4} y=${Number(y(limit)) - 7}>${locale.text("silo.limit", { limit: locale.quantity(limit, unit) })}</text>`
      }
      <path class="line" d=${steps.join("")} />
      <polyline class="own" points=${own.map(([time, value]) => `${x(time)},${y(value)}`).join(" ")} />
      ${own.map(([time, value]) => svg`<circle cx=${x(time)} cy=${y(value)} r="3.5" />`)}
    </svg>
  `;
}

export const trendStyles = css`
  .trend { display: block; width: 100%; max-width: 520px; overflow: visible; fill: none; font-size: 10px; }
  .trend text { fill: var(--muted); dominant-baseline: central; }
  .trend .degrees, .trend .time.now { text-anchor: end; }
  .trend .time { text-anchor: middle; }
  .trend .grid { stroke: var(--line); }
  .trend path.limit { stroke: var(--alarm); }
  .trend text.limit { fill: var(--alarm); }
  .trend .line { stroke: var(--steel); stroke-linejoin: round; stroke-width: 2; }
  .trend .own { stroke: var(--accent); stroke-dasharray: 4 3; stroke-width: 2; }
  .trend circle { fill: var(--accent); }
`;
