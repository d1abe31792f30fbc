import { mdiAlert, mdiTrendingDown, mdiTrendingNeutral, mdiTrendingUp } from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import { icon } from "../drawings/icon";
import { largeVessel, smallVessel, vesselStyles } from "../drawings/vessel";
import type { ConfigForm } from "../homeassistant";
import { NO_VALUE, pageText } from "../locale/locale";
import { tankFault, troublesOf } from "../locale/troubles";
import { type Device, isLost, numberOf, type Part } from "../plant/device";
import { heightOf, trendOf } from "../plant/tank";
import { alarmChip, DeviceCard, deviceField } from "./device-card";
import { type Content, editor, type PlantConfig } from "./plant-card";
import { theme } from "./theme";

const SIZES = ["auto", "large", "small"] as const;
const MOST_LARGE_TANKS = 6;
const TRENDS = { filling: mdiTrendingUp, draining: mdiTrendingDown, steady: mdiTrendingNeutral };

interface TankConfig extends PlantConfig {
  size?: (typeof SIZES)[number];
}

export class TankCard extends DeviceCard<TankConfig> {
  static override model = "buk01" as const;
  static override defaults = { size: "auto" };

  /** The small tank that is opened to its details. */
  @state() private opened?: string;

  static getConfigForm(): ConfigForm {
    const options = SIZES.map((value) => ({ value, label: pageText(`tank.size.${value}`) }));
    return editor(deviceField("buk01", "tank"), {
      name: "size",
      selector: { select: { options } },
    });
  }

  protected override heading(device: Device): string {
    return (this.onlyTank(device) ?? device).name;
  }

  protected override aside(device: Device): Content {
    const only = this.onlyTank(device);
    if (only) return this.condition(only);
    const count = device.parts.filter((tank) => this.trouble(tank)).length;
    if (count === 0 || device.status !== "live") return nothing;
    return alarmChip(this.locale.text("in_alarm", { count }));
  }

  protected readings(device: Device): Content {
    const only = this.onlyTank(device);
    return only ? this.details(only) : html`${this.fault(device)}${this.farm(device.parts)}`;
  }

  protected override controls(): Content {
    return this.device?.listening ? this.listening("listening.settings") : nothing;
  }

  private farm(tanks: Part[]): TemplateResult {
    if (tanks.length === 0) return html`<p class="notice">${this.locale.text("tank.no_tanks")}</p>`;

    const { size = "auto" } = this.config;
    if (size === "large" || (size === "auto" && tanks.length <= MOST_LARGE_TANKS)) {
      return html`<div class="farm large">${repeat(
        tanks,
        ({ id }) => id,
        (tank) => this.panel(tank),
      )}</div>`;
    }
    const tallest = Math.max(...tanks.map(heightOf));
    const place = (tank: Part) =>
      html`${this.tile(tank, tallest)}${tank.id === this.opened ? this.panel(tank) : nothing}`;
    return html`<div class="farm small" style="--tanks: ${tanks.length}">${repeat(tanks, ({ id }) => id, place)}</div>`;
  }

  private onlyTank(device: Device): Part | undefined {
    return device.parts.find((tank) => tank.device_id === this.config.device_id);
  }

  private tile(tank: Part, tallest: number): TemplateResult {
    const open = tank.id === this.opened;
    const trend = trendOf(tank);
    const trouble = this.trouble(tank);
    const lines = ["volume", "temperature"].filter((key) => numberOf(tank, key) !== null);
    return html`
      <button class="tile ${trouble ? "alarmed" : ""}" aria-expanded=${open}
        @click=${() => (this.opened = open ? undefined : tank.id)}>
        <span class="name">
          <b title=${tank.name}>${tank.name}</b>
          ${trouble ? html`${icon(mdiAlert)}<span class="unseen">${trouble}</span>` : nothing}
        </span>
        ${smallVessel(tank, tallest)}
        <span class="figures">
          ${
            this.gaugeFault(tank)
              ? html`<b>${this.gaugeFault(tank)}</b>`
              : html`<b class="level">${this.reading(tank, "level")}</b>`
          }
          ${lines.map((key) => html`<small>${this.reading(tank, key)}</small>`)}
          <small>
            ${numberOf(tank, "percent") === null ? nothing : this.reading(tank, "percent", 0)}
            ${trend && html`${icon(TRENDS[trend])}<span class="unseen">${this.locale.text(`tank.${trend}`)}</span>`}
          </small>
        </span>
      </button>
    `;
  }

  private panel(tank: Part): TemplateResult {
    return html`
      <section aria-label=${tank.name}>
        <header><h3>${tank.name}</h3>${this.condition(tank)}</header>
        ${this.details(tank)}
      </section>
    `;
  }

  private details(tank: Part): TemplateResult {
    const { locale } = this;
    const unit = this.unit(tank, "level");
    const fact = (name: string, value: unknown) =>
      html`<div><dt>${name}</dt><dd>${value}</dd></div>`;
    const percent =
      numberOf(tank, "percent") !== null &&
      locale.text("tank.percent_full", { percent: this.reading(tank, "percent", 0) });
    const forecasts = (["time_to_full", "time_to_empty"] as const).map((key) => {
      const time = numberOf(tank, key);
      return time === null
        ? nothing
        : fact(locale.text(`tank.${key}`), locale.duration(time * 3600));
    });
    return html`
      <div class="details">
        <div class="gauge">
          ${largeVessel(tank, unit, locale)}
          <dl class="facts">
            ${fact(locale.text("tank.level"), html`<span class="level">${this.reading(tank, "level")}</span><small>${percent || nothing}</small>`)}
            ${fact(locale.text("tank.volume"), this.reading(tank, "volume"))}
            ${fact(locale.text("tank.temperature"), this.reading(tank, "temperature"))}
            ${this.trend(tank)}${forecasts}
          </dl>
        </div>
        <rs485-setpoint-list .hass=${this.hass} .locale=${locale} .tank=${tank} .unit=${unit}
          ?reachable=${this.device?.status === "live" && !this.device.listening}></rs485-setpoint-list>
      </div>
    `;
  }

  private trend(tank: Part): TemplateResult {
    const { locale } = this;
    const trend = trendOf(tank);
    const rate = locale.quantity(numberOf(tank, "rate"), this.unit(tank, "level"), true);
    return html`
      <div>
        <dt>${locale.text(`tank.${trend ?? "trend"}`)} ${trend && icon(TRENDS[trend])}</dt>
        <dd>${trend ? locale.text("tank.per_hour", { rate }) : NO_VALUE}</dd>
      </div>
    `;
  }

  private condition(tank: Part): Content {
    const text = this.trouble(tank);
    if (!text || this.device?.status !== "live") return nothing;
    return alarmChip(text);
  }

  private trouble(tank: Part): string | undefined {
    const [alarm] = this.device ? troublesOf(this.device, tank, this.locale, this.hass) : [];
    const isUnheard = this.device?.listening && isLost(tank);
    const words = [!isUnheard && this.gaugeFault(tank), alarm && this.summaryOf(alarm)];
    return words.filter(Boolean).join(" · ") || undefined;
  }

  private gaugeFault(tank: Part): string | undefined {
    return this.device && tankFault(this.device, tank, this.locale);
  }

  private reading(tank: Part, key: string, decimals?: number): string {
    return this.locale.quantity(numberOf(tank, key), this.unit(tank, key, decimals));
  }

  static override styles = [
    theme,
    vesselStyles,
    css`
      .farm { display: grid; gap: 8px; }
      .farm.large { grid-template-columns: repeat(auto-fit, minmax(min(100%, 420px), 1fr)); gap: 12px; }
      /* Dense flow closes the row, so an opened tank's details fall beneath it. */
      .farm.small { grid-auto-flow: dense; grid-template-columns: repeat(auto-fill, minmax(max(150px, 100% / max(4, var(--tanks)) - 8px), 1fr)); }
      section, .tile { border: 1px solid var(--line); border-radius: 10px; }
      section { display: grid; align-content: start; grid-template-columns: 100%; gap: 6px; padding: 10px 12px; }
      section header { justify-content: space-between; min-height: 28px; }
      .small section { grid-column: 1 / -1; border-color: var(--accent); }

      .tile { position: relative; display: grid; grid-template-columns: max(63px, 44%) 1fr; gap: 2px 0; align-items: end; padding: 8px 6px 4px 8px; }
      .tile:hover { background: var(--wash); }
      .tile.alarmed { border-color: var(--alarm); background: color-mix(in srgb, var(--error-color) 7%, transparent); }
      .tile[aria-expanded="true"] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
      .name { display: flex; grid-column: 1 / -1; align-items: center; justify-content: space-between; gap: 4px; min-width: 0; }
      .name b { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
      .name .icon { color: var(--alarm); }
      .figures { display: grid; align-content: start; min-height: 5.6em; padding-bottom: 4px; line-height: 1.45; }

      .details { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 270px), 1fr)); gap: 10px 16px; align-items: start; max-width: 820px; }
      .gauge { display: grid; grid-template-columns: minmax(0, 164px) minmax(8.6em, 1fr); gap: 10px; align-items: center; }
      .gauge .facts { grid-template-columns: 1fr; gap: 6px; }
      .gauge dt { line-height: 1.3; }
      .gauge dd { font-size: 1.05rem; }
      .gauge .level { font-size: 1.6rem; line-height: 1.15; }
    `,
  ];
}
