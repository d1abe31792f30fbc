import { mdiArrowUpBold, mdiClose, mdiFire } from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { styleMap } from "lit/directives/style-map.js";
import { HeatScale, type Measure } from "../drawings/heat-scale";
import { icon } from "../drawings/icon";
import { ticks } from "../drawings/ticks";
import type { ConfigForm } from "../homeassistant";
import { NO_VALUE, pageText } from "../locale/locale";
import { Unit } from "../locale/units";
import { type Device, numberOf } from "../plant/device";
import { hangingSensors, highest, type Sensor } from "../plant/silo";
import { DeviceCard, deviceField } from "./device-card";
import { type Content, editor, type PlantConfig } from "./plant-card";
import { theme } from "./theme";

interface SiloConfig extends PlantConfig {
  show?: Measure;
}

const MEASURES: Measure[] = ["temperature", "rise"];
const LIMITS = { temperature: "temperature_limit", rise: "rise_limit" };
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

/** What one drawing of the map needs. */
interface Survey {
  cables: Sensor[][];
  hottest?: Sensor;
  fastest?: Sensor;
  units: Record<Measure | "depth", Unit>;
  limit: number | null;
  scale: HeatScale;
}

export class SiloCard extends DeviceCard<SiloConfig> {
  static override model = "ukt12" as const;
  static override defaults = { show: "temperature" };

  @state() private measure: Measure = "temperature";
  @state() private picked?: { column: number; row: number };

  static getConfigForm(): ConfigForm {
    const options = MEASURES.map((value) => ({ value, label: pageText(`silo.${value}`) }));
    return editor(deviceField("ukt12"), { name: "show", selector: { select: { options } } });
  }

  override setConfig(config: SiloConfig): void {
    super.setConfig(config);
    this.measure = config.show === "rise" ? "rise" : "temperature";
  }

  protected override aside(): Content {
    const choice = (measure: Measure) => html`
      <button aria-pressed=${measure === this.measure} @click=${() => (this.measure = measure)}>
        ${this.locale.text(`silo.${measure}`)}
      </button>
    `;
    return html`<div class="switch" role="group">${MEASURES.map(choice)}</div>`;
  }

  protected readings(device: Device): Content {
    if (device.parts.length === 0) {
      return html`${this.alarms(device)}<p class="notice">${this.locale.text("silo.no_cables")}</p>`;
    }
    const survey = this.survey(device);
    return html`${this.alarms(device)}${this.summary(survey)}${this.map(survey)}${this.legend(survey)}`;
  }

  private survey(device: Device): Survey {
    const cables = hangingSensors(device);
    const sensors = cables.flat();
    const fastest = highest(sensors, "rise");
    const degrees = this.unit(device, "maximum", 1);
    const limit = numberOf(device, LIMITS[this.measure]);
    // The scale reaches the limit, so that a sound silo does not look hot.
    const values = [...sensors.map((sensor) => sensor[this.measure]), limit].filter(
      (value) => value !== null,
    );
    const reach = Math.ceil(Math.max(2, ...values.map(Math.abs)));
    const high = values.length ? Math.ceil(Math.max(...values) / 5) * 5 : 30;
    const low = Math.min(high - 10, Math.floor(Math.min(...values) / 5) * 5);
    const range: [number, number] = this.measure === "rise" ? [-reach, reach] : [low, high];
    return {
      cables,
      hottest: highest(sensors, "temperature"),
      fastest: Number(fastest?.rise) > 0 ? fastest : undefined,
      units: {
        temperature: degrees,
        rise: degrees.difference,
        depth: Unit.chosen(this.hass, "m", Number.isInteger(cables[0]?.[1]?.depth ?? 0) ? 0 : 1),
      },
      limit,
      scale: new HeatScale(this.measure, this.hass.themes.darkMode, ...range),
    };
  }

  private summary({ cables, hottest, fastest, units }: Survey): TemplateResult {
    const { locale } = this;
    const sensors = cables.flat();
    const rise = highest(sensors, "rise")?.rise ?? null;
    const failed = sensors.filter((sensor) => sensor.failed).length;
    const noRise = locale.text(rise === null ? "silo.too_early" : "silo.not_rising");
    return html`
      <dl class="facts">
        <div>
          <dt><i class="mark">${icon(mdiFire)}</i> ${locale.text("silo.hottest")}</dt>
          <dd>
            ${locale.quantity(hottest?.temperature ?? null, units.temperature)}
            <small>${hottest && this.place(hottest)}</small>
          </dd>
        </div>
        <div>
          <dt><i class="mark">${icon(mdiArrowUpBold)}</i> ${locale.text("silo.fastest")}</dt>
          <dd>
            ${locale.quantity(rise, units.rise, true)}
            <small>${fastest ? this.place(fastest) : noRise}</small>
          </dd>
        </div>
        <div>
          <dt><i class="mark failed">${icon(mdiClose)}</i> ${locale.text("silo.failed")}</dt>
          <dd>${failed}<small>${locale.text("silo.of_sensors", { count: sensors.length })}</small></dd>
        </div>
      </dl>
    `;
  }

  private map(survey: Survey): TemplateResult {
    const { locale } = this;
    const { cables, units } = survey;
    const longest = cables.reduce((one, other) => (other.length > one.length ? other : one));
    const picked = this.picked && cables[this.picked.column]?.[this.picked.row];
    const entry = picked ?? survey.hottest ?? longest[0];
    const row = ({ depth }: Sensor, index: number) => html`
      <tr>
        <th scope="row">${locale.number(units.depth.fromNative(depth), units.depth.decimals)}</th>
        ${cables.map((cable, column) => this.cell(survey, cable[index], entry, column, index))}
      </tr>
    `;
    return html`
      <div class="silo" style=${styleMap({ "--cables": cables.length })}>
        <div class="roof">${locale.text("silo.cable")}</div>
        <table role="grid" aria-label=${locale.text(`silo.${this.measure}`)}
          @keydown=${(event: KeyboardEvent) => this.move(event, cables)}>
          <tr>
            <th scope="col"><span class="unseen">${locale.text("silo.depth")}</span>${locale.symbol(units.depth)}</th>
            ${this.device?.parts.map(({ index }) => html`<th scope="col">${index}</th>`)}
          </tr>
          ${longest.map(row)}
        </table>
      </div>
      <p class="readout">${picked ? html`<small>${this.position(picked, survey)}</small><b>${this.values(picked, survey)}</b>` : html`<small>${locale.text("silo.hint")}</small>`}</p>
    `;
  }

  /** `entry` is the one cell that the Tab key reaches. */
  private cell(
    survey: Survey,
    sensor: Sensor | undefined,
    entry: Sensor | undefined,
    column: number,
    row: number,
  ): TemplateResult {
    if (!sensor) return html`<td></td>`;
    const value = sensor[this.measure];
    const text = (decimals: number) =>
      value === null
        ? NO_VALUE
        : this.locale.number(
            survey.units[this.measure].fromNative(value),
            decimals,
            this.measure === "rise",
          );
    const [hottest, fastest] = [sensor === survey.hottest, sensor === survey.fastest];
    const description = `${this.position(sensor, survey)}: ${this.values(sensor, survey)}`;
    return html`
      <td role="gridcell"
        class=${classMap({ sensor: true, failed: sensor.failed, marked: hottest || fastest })}
        style=${styleMap(value === null ? {} : survey.scale.paint(value))}
        tabindex=${sensor === entry ? 0 : -1}
        aria-selected=${this.picked !== undefined && sensor === entry}
        aria-label=${description} title=${description}
        @focus=${() => (this.picked = { column, row })}>
        <div>
          ${sensor.failed ? icon(mdiClose) : html`<span class="fine">${text(1)}</span><span class="whole">${text(0)}</span>`}
          ${hottest ? html`<i class="mark hottest">${icon(mdiFire)}</i>` : nothing}
          ${fastest ? html`<i class="mark fastest">${icon(mdiArrowUpBold)}</i>` : nothing}
        </div>
      </td>
    `;
  }

  private legend({ scale, limit, units }: Survey): TemplateResult {
    const unit = units[this.measure];
    const signed = this.measure === "rise";
    const at = (native: number) => styleMap({ left: `${scale.place(native) * 100}%` });
    const labels = ticks(unit.fromNative(scale.low), unit.fromNative(scale.high), 7).map(
      (tick) =>
        html`<small style=${at(unit.toNative(tick))}>${this.locale.number(tick, 0, signed)}°</small>`,
    );
    return html`
      <div class="legend">
        <p>
          <small>${this.locale.text(`silo.${this.measure}`)}, ${unit.symbol}</small>
          ${limit === null ? nothing : html`<small>▾ ${this.locale.text("silo.limit", { limit: this.locale.quantity(limit, unit, signed) })}</small>`}
        </p>
        <div class="ramp" style=${styleMap({ background: scale.gradient })}>
          ${limit === null ? nothing : html`<i style=${at(limit)}></i>`}${labels}
        </div>
      </div>
    `;
  }

  private place({ cable, number }: Sensor): string {
    return this.locale.text("silo.place", { cable: cable.index ?? cable.name, sensor: number });
  }

  private position(sensor: Sensor, { units }: Survey): string {
    return `${this.place(sensor)}, ${this.locale.quantity(sensor.depth, units.depth)}`;
  }

  private values(sensor: Sensor, { units, hottest, fastest }: Survey): string {
    const { locale } = this;
    const rise = locale.quantity(sensor.rise, units.rise, true);
    const facts = [
      sensor.failed
        ? locale.text("silo.sensor_failed")
        : locale.quantity(sensor.temperature, units.temperature),
      sensor.rise !== null && locale.text("silo.in_a_day", { rise }),
      sensor === hottest && locale.text("silo.hottest"),
      sensor === fastest && locale.text("silo.fastest"),
    ];
    return facts.filter(Boolean).join(" · ");
  }

  private move(event: KeyboardEvent, cables: Sensor[][]): void {
    const move = MOVES[event.key];
    if (!move || !this.picked) return;
    event.preventDefault();
    const within = (index: number, count = 0) => Math.max(0, Math.min(count - 1, index));
    const column = within(this.picked.column + move[0], cables.length);
    const row = within(this.picked.row + move[1], cables[column]?.length);
    (event.currentTarget as HTMLTableElement).rows[row + 1]?.cells[column + 1]?.focus();
  }

  static override styles = [
    theme,
    css`
      .switch { display: flex; padding: 2px; border-radius: 10px; background: var(--wash); }
      .switch button { min-height: 34px; padding: 0 12px; border-radius: 8px; color: var(--muted); }
      .switch [aria-pressed="true"] { background: var(--paper); box-shadow: 0 0 0 1px var(--line); color: var(--text); font-weight: 500; }

      .facts { grid-template-columns: 1fr 1fr auto; }
      .facts dt { display: flex; align-items: center; gap: 5px; white-space: nowrap; }
      .mark { display: inline-grid; place-items: center; width: 16px; height: 16px; border-radius: 50%; background: var(--text); color: var(--paper); font-size: 9px; line-height: 1; vertical-align: middle; }
      .failed, .sensor.failed { background: var(--hatch); box-shadow: inset 0 0 0 1px var(--steel); color: var(--text); }
      .mark.failed { border-radius: 3px; }

      .silo { --axis: 22px; align-self: center; width: min(100%, var(--cables) * 72px + 90px); }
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

      .readout { display: grid; place-content: center; min-height: 3em; margin: -6px 0; line-height: 1.35; text-align: center; }
      .readout:has(b) { position: sticky; z-index: 3; bottom: 0; background: var(--paper); }
      .legend { padding-bottom: 18px; }
      .legend p { display: flex; justify-content: space-between; gap: 12px; }
      .ramp { position: relative; height: 10px; margin: 8px 10px 0; border-radius: 5px; box-shadow: inset 0 0 0 1px var(--line); }
      .ramp > * { position: absolute; top: 12px; transform: translateX(-50%); }
      .ramp i { top: -7px; border: 5px solid transparent; border-top: 7px solid var(--text); }
    `,
  ];
}
