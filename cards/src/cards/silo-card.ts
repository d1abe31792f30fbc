import { mdiArrowUpBold, mdiClose, mdiFire, mdiLinkVariantOff } from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { styleMap } from "lit/directives/style-map.js";
import { HeatScale } from "../drawings/heat-scale";
import { icon } from "../drawings/icon";
import { ticks } from "../drawings/ticks";
import type { CardConfig, ConfigForm } from "../homeassistant";
import { NO_VALUE, pageText } from "../locale/locale";
import { lostCables, sensorName, siloName, siloTroubles } from "../locale/silo-troubles";
import { Unit } from "../locale/units";
import { type Device, isLost, numberOf, type Part } from "../plant/device";
import {
  alarmsOf,
  hangingSensors,
  highest,
  KEYS,
  MEASURES,
  type Measure,
  type Sensor,
  type Silo,
  silosOf,
  wholeUnit,
} from "../plant/silo";
import { DeviceCard, deviceField } from "./device-card";
import { type Content, editor, type PlantConfig } from "./plant-card";
import { theme } from "./theme";

interface SiloConfig extends PlantConfig {
  show?: Measure;
  /** Selects the sensor that matters most, and draws the selected sensor's trend. */
  trend?: boolean;
  /** `other` leaves out a unit's cables that are in one of its silos. */
  cables?: "all" | "other";
}

/** The configuration of the card that shows one silo in full. */
export function siloDetails({ owner, isRest }: Silo): CardConfig & SiloConfig {
  return {
    type: "custom:rs485-silo-card",
    device_id: owner.device_id ?? undefined,
    trend: true,
    ...(isRest && { cables: "other" }),
  };
}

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
  silo: Silo;
  measure: Measure;
  cables: Sensor[][];
  selected?: Sensor;
  hottest?: Sensor;
  fastest?: Sensor;
  units: Record<Measure | "depth", Unit>;
  limit: number | null;
  scale: HeatScale;
}

export class SiloCard extends DeviceCard<SiloConfig> {
  static override model = "ukt12" as const;
  static override defaults = { show: "temperature" };

  @state() private chosen?: Measure;
  @state() private picked?: { cable: string; number: number };

  static getConfigForm(): ConfigForm {
    const options = MEASURES.map((value) => ({ value, label: pageText(`silo.${value}`) }));
    return editor(
      deviceField("ukt12", "silo"),
      { name: "show", selector: { select: { options } } },
      { name: "trend", selector: { boolean: {} } },
    );
  }

  override setConfig(config: SiloConfig): void {
    super.setConfig(config);
    this.chosen = MEASURES.find((measure) => measure === config.show);
  }

  /** Home Assistant keeps a view's cards, and each visit must start at what is wrong now. */
  override connectedCallback(): void {
    super.connectedCallback();
    if (!this.config?.trend) return;
    const show = new URLSearchParams(window.location.search).get("show") ?? this.config.show;
    this.chosen = MEASURES.find((measure) => measure === show);
    this.picked = undefined;
  }

  protected override heading(device: Device): string {
    return siloName(this.silo(device), this.locale);
  }

  protected override aside(device: Device): Content {
    const shown = this.measure(this.silo(device));
    const choice = (measure: Measure) => html`
      <button aria-pressed=${measure === shown} @click=${() => (this.chosen = measure)}>
        ${this.locale.text(`silo.${measure}`)}
      </button>
    `;
    return html`<div class="switch" role="group">${MEASURES.map(choice)}</div>`;
  }

  protected readings(device: Device): Content {
    const { locale } = this;
    const silo = this.silo(device);
    const alarms = this.alarms(device, siloTroubles(silo, locale, this.hass));
    if (silo.cables.length === 0)
      return html`${alarms}<p class="notice">${locale.text("silo.no_cables")}</p>`;
    const survey = this.survey(silo);
    return html`
      ${alarms}
      <div class="halves ${this.config.trend ? "wide" : ""}">
        <div>${this.summary(survey)}${this.config.trend ? this.trend(survey) : nothing}</div>
        <div>${this.map(survey)}${this.legend(survey)}</div>
      </div>
    `;
  }

  private silo(unit: Device): Silo {
    const { device_id, cables } = this.config;
    const silos = silosOf(unit);
    const named = silos.find(({ owner }) => owner !== unit && owner.device_id === device_id);
    if (named || cables !== "other") return named ?? wholeUnit(unit);
    return (
      silos.find(({ owner }) => owner === unit) ?? { unit, owner: unit, cables: [], isRest: true }
    );
  }

  private measure(silo: Silo): Measure {
    const alarmed = this.config.trend ? alarmsOf(silo)[0]?.measure : undefined;
    return this.chosen ?? alarmed ?? "temperature";
  }

  private survey(silo: Silo): Survey {
    const { picked } = this;
    const measure = this.measure(silo);
    const cables = hangingSensors(silo);
    const sensors = cables.flat();
    const [hottest, fastest] = MEASURES.map((each) => highest(sensors, each));
    const worst = (measure === "rise" && fastest) || hottest;
    const degrees = this.unit(silo.owner, "maximum", 1);
    const limit = numberOf(silo.owner, KEYS[measure].limit);
    return {
      silo,
      measure,
      cables,
      selected:
        sensors.find(
          ({ cable, number }) => cable.id === picked?.cable && number === picked.number,
        ) ?? (this.config.trend ? worst : undefined),
      hottest,
      fastest: Number(fastest?.rise) > 0 ? fastest : undefined,
      units: {
        temperature: degrees,
        rise: degrees.difference,
        depth: Unit.chosen(this.hass, "m", Number.isInteger(cables[0]?.[1]?.depth ?? 0) ? 0 : 1),
      },
      limit,
      scale: new HeatScale(measure, this.hass.themes.darkMode, limit),
    };
  }

  private trend(survey: Survey): Content {
    const { silo, selected, units } = survey;
    if (!selected) return nothing;
    return html`
      <section class="selected" aria-label=${this.locale.text("trend.title")}>
        <h3>${this.position(selected, survey)}</h3>
        <p>${this.values(selected, survey)}</p>
        <rs485-sensor-trend .hass=${this.hass} .locale=${this.locale} .sensor=${selected}
          .unit=${units.temperature} .limit=${numberOf(silo.owner, "temperature_limit")}
          ?live=${silo.unit.status === "live"}></rs485-sensor-trend>
      </section>
    `;
  }

  private summary({ silo, cables, hottest, fastest, units }: Survey): TemplateResult {
    const { locale } = this;
    const sensors = cables.flat();
    const rise = highest(sensors, "rise")?.rise ?? null;
    const failed = sensors.filter((sensor) => sensor.failed).length;
    const lost = lostCables(silo, locale);
    const noRise = locale.text(rise === null ? "silo.too_early" : "silo.not_rising");
    return html`
      <dl class="facts">
        <div>
          <dt><i class="mark">${icon(mdiFire)}</i> ${locale.text("silo.hottest")}</dt>
          <dd>
            ${locale.quantity(hottest?.temperature ?? null, units.temperature)}
            <small>${hottest && sensorName(hottest, locale)}</small>
          </dd>
        </div>
        <div>
          <dt><i class="mark">${icon(mdiArrowUpBold)}</i> ${locale.text("silo.fastest")}</dt>
          <dd>
            ${locale.quantity(rise, units.rise, true)}
            <small>${fastest ? sensorName(fastest, locale) : noRise}</small>
          </dd>
        </div>
        <div>
          <dt><i class="mark failed">${icon(mdiClose)}</i> ${locale.text("silo.failed")}</dt>
          <dd>${failed}<small>${locale.text("silo.of_sensors", { count: sensors.length })}</small></dd>
        </div>
      </dl>
      ${lost ? html`<p class="lost">${icon(mdiLinkVariantOff)} <b>${lost}</b></p>` : nothing}
    `;
  }

  private map(survey: Survey): TemplateResult {
    const { locale } = this;
    const { silo, measure, cables, selected, units } = survey;
    const longest = cables.reduce((one, other) => (other.length > one.length ? other : one));
    const entry = selected ?? survey.hottest ?? longest[0];
    const number = (cable: Part) =>
      html`<th scope="col" class=${isLost(cable) ? "lost" : ""}>${cable.index}</th>`;
    const readout = selected
      ? html`<small>${this.position(selected, survey)}</small><b>${this.values(selected, survey)}</b>`
      : html`<small>${locale.text("silo.hint")}</small>`;
    const row = ({ depth }: Sensor, index: number) => html`
      <tr>
        <th scope="row">${locale.number(units.depth.fromNative(depth), units.depth.decimals)}</th>
        ${cables.map((cable) => this.cell(survey, cable[index], entry))}
      </tr>
    `;
    return html`
      <div class="silo" style=${styleMap({ "--cables": cables.length })}>
        <div class="roof">${locale.text("silo.cable")}</div>
        <table role="grid" aria-label=${locale.text(`silo.${measure}`)}
          @keydown=${(event: KeyboardEvent) => this.move(event, survey)}>
          <tr>
            <th scope="col"><span class="unseen">${locale.text("silo.depth")}</span>${locale.symbol(units.depth)}</th>
            ${silo.cables.map(number)}
          </tr>
          ${longest.map(row)}
        </table>
      </div>
      <p class="readout ${this.picked ? "picked" : ""}">${readout}</p>
    `;
  }

  /** `entry` is the one cell that the Tab key reaches. */
  private cell(
    survey: Survey,
    sensor: Sensor | undefined,
    entry: Sensor | undefined,
  ): TemplateResult {
    if (!sensor) return html`<td></td>`;
    const { measure } = survey;
    const value = sensor[measure];
    const text = (decimals: number) =>
      value === null
        ? NO_VALUE
        : this.locale.number(survey.units[measure].fromNative(value), decimals, measure === "rise");
    const [hottest, fastest] = [sensor === survey.hottest, sensor === survey.fastest];
    const description = `${this.position(sensor, survey)}: ${this.values(sensor, survey)}`;
    return html`
      <td role="gridcell"
        class=${classMap({ sensor: true, failed: sensor.failed, marked: hottest || fastest })}
        style=${styleMap(value === null ? {} : survey.scale.paint(value))}
        tabindex=${sensor === entry ? 0 : -1}
        aria-selected=${sensor === survey.selected}
        aria-label=${description} title=${description}
        @focus=${() => (this.picked = { cable: sensor.cable.id, number: sensor.number })}>
        <div>
          ${sensor.failed ? icon(mdiClose) : html`<span class="fine">${text(1)}</span><span class="whole">${text(0)}</span>`}
          ${hottest ? html`<i class="mark hottest">${icon(mdiFire)}</i>` : nothing}
          ${fastest ? html`<i class="mark fastest">${icon(mdiArrowUpBold)}</i>` : nothing}
        </div>
      </td>
    `;
  }

  private legend({ measure, scale, limit, units }: Survey): TemplateResult {
    const unit = units[measure];
    const signed = measure === "rise";
    const at = (native: number) => styleMap({ left: `${scale.place(native) * 100}%` });
    const steps = ticks(unit.fromNative(scale.low), unit.fromNative(scale.high), 7);
    const decimals = steps.every(Number.isInteger) ? 0 : 1;
    const labels = steps.map(
      (tick) =>
        html`<small style=${at(unit.toNative(tick))}>${this.locale.number(tick, decimals, signed)}°</small>`,
    );
    return html`
      <div class="legend">
        <p>
          <small>${this.locale.text(`silo.${measure}`)}, ${unit.symbol}</small>
          ${limit === null ? nothing : html`<small>▾ ${this.locale.text("silo.limit", { limit: this.locale.quantity(limit, unit, signed) })}</small>`}
        </p>
        <div class="ramp" style=${styleMap({ background: scale.gradient })}>
          ${limit === null ? nothing : html`<i style=${at(limit)}></i>`}${labels}
        </div>
      </div>
    `;
  }

  private position(sensor: Sensor, { units }: Survey): string {
    return `${sensorName(sensor, this.locale)}, ${this.locale.quantity(sensor.depth, units.depth)}`;
  }

  private values(sensor: Sensor, { silo, units, hottest, fastest }: Survey): string {
    const { locale } = this;
    const lost = silo.unit.listening ? "silo.cable_unheard" : "silo.cable_lost";
    const absence = sensor.failed && isLost(sensor.cable) ? lost : "silo.sensor_failed";
    const rise = locale.quantity(sensor.rise, units.rise, true);
    const facts = [
      sensor.failed ? locale.text(absence) : locale.quantity(sensor.temperature, units.temperature),
      sensor.rise !== null && locale.text("silo.in_a_day", { rise }),
      sensor === hottest && locale.text("silo.hottest"),
      sensor === fastest && locale.text("silo.fastest"),
    ];
    return facts.filter(Boolean).join(" · ");
  }

  private move(event: KeyboardEvent, { cables, selected }: Survey): void {
    const move = MOVES[event.key];
    if (!move || !selected) return;
    event.preventDefault();
    const within = (index: number, count = 0) => Math.max(0, Math.min(count - 1, index));
    const from = cables.findIndex((cable) => cable.includes(selected));
    const column = within(from + move[0], cables.length);
    const row = within(Number(cables[from]?.indexOf(selected)) + move[1], cables[column]?.length);
    (event.currentTarget as HTMLTableElement).rows[row + 1]?.cells[column + 1]?.focus();
  }

  static override styles = [
    theme,
    css`
      .switch { display: flex; padding: 2px; border-radius: 10px; background: var(--wash); }
      .switch button { min-height: 34px; padding: 0 12px; border-radius: 8px; color: var(--muted); }
      .switch [aria-pressed="true"] { background: var(--paper); box-shadow: 0 0 0 1px var(--line); color: var(--text); font-weight: 500; }

      .halves, .halves > div { display: grid; grid-template-columns: 100%; gap: 14px; align-content: start; }
      @container (width > 760px) {
        .halves.wide { grid-template-columns: minmax(300px, 2fr) minmax(0, 3fr); gap: 32px; }
      }
      .selected { display: grid; gap: 4px; padding-top: 12px; border-top: 1px solid var(--line); }
      .lost { color: var(--alarm); }
      th.lost { text-decoration: line-through; }

      .facts { grid-template-columns: 1fr 1fr auto; }
      .facts dt { display: flex; align-items: center; gap: 5px; white-space: nowrap; }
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
      .readout.picked { position: sticky; z-index: 3; bottom: 0; background: var(--paper); }
      .legend { padding-bottom: 18px; }
      .legend p { display: flex; justify-content: space-between; gap: 12px; }
      .ramp { position: relative; height: 10px; margin: 8px 10px 0; border-radius: 5px; box-shadow: inset 0 0 0 1px var(--line); }
      .ramp > * { position: absolute; top: 12px; transform: translateX(-50%); }
      .ramp i { top: -7px; border: 5px solid transparent; border-top: 7px solid var(--text); }
    `,
  ];
}
