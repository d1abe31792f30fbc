/** A silo's sensors as a grid: a column for each cable, and a row for each depth. */

import { mdiArrowUpBold, mdiClose, mdiFire } from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { classMap } from "lit/directives/class-map.js";
import { styleMap } from "lit/directives/style-map.js";
import { NO_VALUE } from "../locale/locale";
import { isLost, type Part } from "../plant/device";
import type { Sensor } from "../plant/silo";
import { icon } from "./icon";
import { positionText, readingsText, type Survey } from "./silo-survey";
import { ticks } from "./ticks";

const MOVES: Record<string, [columns: number, rows: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
  PageUp: [0, -Infinity],
  PageDown: [0, Infinity],
  Home: [-Infinity, 0],
  End: [Infinity, 0],
};

export function heatMap(survey: Survey, pick: (sensor: Sensor) => void): TemplateResult {
  const { locale, silo, measure, cables, selected, units } = survey;
  const longest = cables.reduce((one, other) => (other.length > one.length ? other : one));
  const entry = selected ?? survey.hottest ?? longest[0];
  const number = (cable: Part) =>
    html`<th scope="col" class=${isLost(cable) ? "lost" : ""}>${cable.index}</th>`;
  const row = ({ depth }: Sensor, index: number) => html`
    <tr>
      <th scope="row">${locale.number(units.depth.fromNative(depth), units.depth.decimals)}</th>
      ${cables.map((cable) => cell(survey, cable[index], entry, pick))}
    </tr>
  `;
  return html`
    <div class="silo" style=${styleMap({ "--cables": cables.length })}>
      <div class="roof">${locale.text("silo.cable")}</div>
      <table role="grid" aria-label=${locale.text(`silo.${measure}`)}
        @keydown=${(event: KeyboardEvent) => moveFocus(event, survey)}>
        <tr>
          <th scope="col"><span class="unseen">${locale.text("silo.depth")}</span>${locale.symbol(units.depth)}</th>
          ${silo.cables.map(number)}
        </tr>
        ${longest.map(row)}
      </table>
    </div>
  `;
}

/** `entry` is the one cell that the Tab key reaches. */
function cell(
  survey: Survey,
  sensor: Sensor | undefined,
  entry: Sensor | undefined,
  pick: (sensor: Sensor) => void,
): TemplateResult {
  if (!sensor) return html`<td></td>`;
  const { locale, measure } = survey;
  const value = sensor[measure];
  const text = (decimals: number) =>
    value === null
      ? NO_VALUE
      : locale.number(survey.units[measure].fromNative(value), decimals, measure === "rise");
  const [hottest, fastest] = [sensor === survey.hottest, sensor === survey.fastest];
  const description = `${positionText(sensor, survey)}: ${readingsText(sensor, survey)}`;
  return html`
    <td role="gridcell"
      class=${classMap({ sensor: true, failed: sensor.failed, marked: hottest || fastest })}
      style=${styleMap(value === null ? {} : survey.scale.paint(value))}
      tabindex=${sensor === entry ? 0 : -1}
      aria-selected=${sensor === survey.selected}
      aria-label=${description} title=${description}
      @focus=${() => pick(sensor)}>
      <div>
        ${sensor.failed ? icon(mdiClose) : html`<span class="fine">${text(1)}</span><span class="whole">${text(0)}</span>`}
        ${hottest ? html`<i class="mark hottest">${icon(mdiFire)}</i>` : nothing}
        ${fastest ? html`<i class="mark fastest">${icon(mdiArrowUpBold)}</i>` : nothing}
      </div>
    </td>
  `;
}

export function legend({ locale, measure, scale, limit, units }: Survey): TemplateResult {
  const unit = units[measure];
  const signed = measure === "rise";
  const at = (native: number) => styleMap({ left: `${scale.place(native) * 100}%` });
  const steps = ticks(unit.fromNative(scale.low), unit.fromNative(scale.high), 7);
  const decimals = steps.every(Number.isInteger) ? 0 : 1;
  const labels = steps.map(
    (tick) =>
      html`<small style=${at(unit.toNative(tick))}>${locale.number(tick, decimals, signed)}°</small>`,
  );
  return html`
    <div class="legend">
      <p>
        <small>${locale.text(`silo.${measure}`)}, ${unit.symbol}</small>
        ${limit === null ? nothing : html`<small>▾ ${locale.text("silo.limit", { limit: locale.quantity(limit, unit, signed) })}</small>`}
      </p>
      <div class="ramp" style=${styleMap({ background: scale.gradient })}>
        ${limit === null ? nothing : html`<i style=${at(limit)}></i>`}${labels}
      </div>
    </div>
  `;
}

function moveFocus(event: KeyboardEvent, { cables, selected }: Survey): void {
  const move = MOVES[event.key];
  if (!move || !selected) return;
  event.preventDefault();
  const within = (index: number, count = 0) => Math.max(0, Math.min(count - 1, index));
  const from = cables.findIndex((cable) => cable.includes(selected));
  const column = within(from + move[0], cables.length);
  const row = within(Number(cables[from]?.indexOf(selected)) + move[1], cables[column]?.length);
  (event.currentTarget as HTMLTableElement).rows[row + 1]?.cells[column + 1]?.focus();
}

export const heatMapStyles = css`
  .mark { display: inline-grid; place-items: center; width: 16px; height: 16px; border-radius: 50%; background: var(--text); color: var(--paper); font-size: 9px; line-height: 1; vertical-align: middle; }
  .failed, .sensor.failed { background: var(--hatch); box-shadow: inset 0 0 0 1px var(--steel); color: var(--text); }
  .mark.failed { border-radius: 3px; }

  .silo { --axis: 22px; justify-self: center; width: min(100%, var(--cables) * 72px + 90px); }
  .roof {
    margin-left: calc(var(--axis) + 4px);
    padding-top: 12px;
    background: var(--line);
    clip-path: polygon(0 100%, calc(50% - 24px) 0, calc(50% + 24px) 0, 100% 100%);
    font-size: 0.86rem;
    text-align: center;
  }
  table { width: calc(100% + 2px); border-spacing: 2px; table-layout: fixed; font-size: 12px; line-height: 1; }
  th { height: 20px; padding: 0; font-weight: 500; }
  th:first-child { width: var(--axis); padding-right: 4px; color: var(--muted); font-weight: 400; text-align: right; }
  th.lost { text-decoration: line-through; }
  td { position: relative; height: 20px; padding: 0; text-align: center; white-space: nowrap; }
  td div { container-type: inline-size; position: relative; height: 20px; line-height: 20px; }
  .sensor { border-radius: 3px; background: var(--wash); cursor: pointer; scroll-margin: 64px; }
  .marked { z-index: 1; box-shadow: 0 0 0 2px var(--text); font-weight: 700; }
  .sensor[aria-selected="true"] { z-index: 1; outline: 3px solid var(--accent); outline-offset: 0; }
  td .mark { position: absolute; z-index: 2; top: 2px; box-shadow: 0 0 0 1px var(--paper); pointer-events: none; }
  .hottest { left: max(-9px, 50% - 36px); }
  td:nth-child(2) .hottest { left: max(-4px, 50% - 36px); }
  .fastest { right: max(-9px, 50% - 36px); }
  .whole { display: none; }
  @container (width < 50px) {
    td .mark { top: -9px; width: 13px; height: 13px; margin: 0 2px; font-size: 8px; }
  }
  @container (width < 36px) {
    .fine { display: none; }
    .whole { display: inline; font-size: 11px; }
  }

  .legend { padding-bottom: 18px; }
  .legend p { display: flex; justify-content: space-between; gap: 12px; }
  .ramp { position: relative; height: 10px; margin: 8px 10px 0; border-radius: 5px; box-shadow: inset 0 0 0 1px var(--line); }
  .ramp > * { position: absolute; top: 12px; transform: translateX(-50%); }
  .ramp i { top: -7px; border: 5px solid transparent; border-top: 7px solid var(--text); }
`;
