import { mdiArrowUpBold, mdiClose, mdiFire, mdiLinkVariantOff } from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { heatMap, heatMapStyles, legend } from "../drawings/heat-map";
import { icon } from "../drawings/icon";
import { positionText, readingsText, type Survey, surveyOf } from "../drawings/silo-survey";
import type { CardConfig, ConfigForm } from "../homeassistant";
import { pageText } from "../locale/locale";
import { lostCables, sensorName, siloName, siloTroubles } from "../locale/silo-troubles";
import { type Device, isLost, numberOf } from "../plant/device";
import {
  alarmsOf,
  highest,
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

  /** A new alarm must not change what the numbers mean while someone is reading them. */
  protected override willUpdate(): void {
    super.willUpdate();
    const { device } = this;
    if (device?.status === "live") this.chosen ??= this.measure(this.silo(device));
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
    const survey = surveyOf(silo, this.measure(silo), this.hass, locale);
    survey.selected = this.selected(survey);
    const pick = ({ cable, number }: Sensor) => (this.picked = { cable: cable.id, number });
    return html`
      ${alarms}
      <div class="halves ${this.config.trend ? "wide" : ""}">
        <div>${this.summary(survey)}${this.config.trend ? this.trend(survey) : nothing}</div>
        <div>${heatMap(survey, pick)}${this.readout(survey)}${legend(survey)}</div>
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

  private selected({ silo, measure, cables, hottest, fastest }: Survey): Sensor | undefined {
    const { picked } = this;
    const isPicked = ({ cable, number }: Sensor) =>
      cable.id === picked?.cable && number === picked.number;
    // A held alarm was raised by what is lost, whose history shows how hot it had become.
    const isHeld = alarmsOf(silo).some((alarm) => alarm.measure === measure && alarm.held);
    const lost = isHeld && cables[silo.cables.findIndex(isLost)]?.[0];
    const worst = lost || (measure === "rise" && fastest) || hottest;
    return cables.flat().find(isPicked) ?? (this.config.trend ? worst : undefined);
  }

  private readout(survey: Survey): TemplateResult {
    const { selected } = survey;
    const words = selected
      ? html`<small>${positionText(selected, survey)}</small><b>${readingsText(selected, survey)}</b>`
      : html`<small>${this.locale.text("silo.hint")}</small>`;
    return html`<p class="readout ${this.picked ? "picked" : ""}">${words}</p>`;
  }

  private trend(survey: Survey): Content {
    const { silo, selected, units } = survey;
    if (!selected) return nothing;
    return html`
      <section class="selected" aria-label=${this.locale.text("trend.title")}>
        <h3>${positionText(selected, survey)}</h3>
        <p>${readingsText(selected, survey)}</p>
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

  static override styles = [
    theme,
    heatMapStyles,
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

      .facts { grid-template-columns: 1fr 1fr auto; }
      .facts dt { display: flex; align-items: center; gap: 5px; white-space: nowrap; }
      .readout { display: grid; place-content: center; min-height: 3em; margin: -6px 0; line-height: 1.35; text-align: center; }
      .readout.picked { position: sticky; z-index: 3; bottom: 0; background: var(--paper); }
    `,
  ];
}
