import { mdiAlert, mdiAlertCircleOutline, mdiLanDisconnect, mdiPowerPlugOff } from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import { styleMap } from "lit/directives/style-map.js";
import { HeatScale } from "../drawings/heat-scale";
import { icon } from "../drawings/icon";
import { type ConfigForm, openView } from "../homeassistant";
import { type Concern, concernOf, siloName } from "../locale/silo-troubles";
import { numberOf } from "../plant/device";
import { hangingSensors, highest, readingOf, type Silo, silosOf, viewOf } from "../plant/silo";
import { alarmChip } from "./device-card";
import { editor, PlantCard, type PlantConfig } from "./plant-card";
import { SiloCard, siloDetails } from "./silo-card";
import { theme } from "./theme";

interface SiloListConfig extends PlantConfig {
  /** How many tiles show at first. A silo with a concern always shows. */
  most?: number;
}

interface Tile {
  silo: Silo;
  name: string;
  concern?: Concern;
  hottest: number | null;
  scale: HeatScale;
}

const ICONS = {
  alarm: mdiAlert,
  outage: mdiLanDisconnect,
  fault: mdiAlertCircleOutline,
  disabled: mdiPowerPlugOff,
};

/** Every silo of the site as a tile, the worst first. */
export class SiloListCard extends PlantCard<SiloListConfig> {
  @state() private showsAll = false;
  /** The view of the silo that is opened in place, on a dashboard that has no such views. */
  @state() private opened?: string;
  private card?: SiloCard;

  static getStubConfig(): PlantConfig {
    return {};
  }

  static getConfigForm(): ConfigForm {
    return editor({ name: "most", selector: { number: { min: 1, mode: "box" } } });
  }

  protected override render(): TemplateResult {
    const { locale } = this;
    const { devices } = this.feed;
    const units = devices?.filter(({ model }) => model === "ukt12") ?? [];
    const tiles = units.flatMap(silosOf).map((silo) => this.tileOf(silo));
    tiles.sort(worstFirst);
    const most = (!this.showsAll && this.config.most) || Infinity;
    const shown = tiles.filter(({ concern }, index) => concern || index < most);
    const count = tiles.filter(({ concern }) => concern?.kind === "alarm").length;
    const more = html`
      <button class="button" @click=${() => (this.showsAll = true)}>
        ${locale.text("silos.show_all", { count: tiles.length })}
      </button>
    `;
    return html`
      <ha-card>
        <header>
          <h2>${this.config.title || locale.text("view.silos")}</h2>
          ${count ? alarmChip(locale.text("in_alarm", { count })) : nothing}
        </header>
        ${tiles.length ? nothing : html`<p class="notice">${locale.text(devices ? "silos.none" : "waiting")}</p>`}
        <div class="tiles">${repeat(
          shown,
          ({ silo }) => viewOf(silo),
          (tile) => this.tile(tile),
        )}</div>
        ${shown.length < tiles.length ? more : nothing}
      </ha-card>
    `;
  }

  private tileOf(silo: Silo): Tile {
    const limit = numberOf(silo.owner, "temperature_limit");
    return {
      silo,
      name: siloName(silo, this.locale),
      concern: concernOf(silo, this.locale),
      hottest: readingOf(silo, "temperature"),
      scale: new HeatScale("temperature", this.hass.themes.darkMode, limit),
    };
  }

  private tile({ silo, name, concern, hottest, scale }: Tile): TemplateResult {
    const { locale } = this;
    const view = viewOf(silo);
    const degrees = this.unit(silo.owner, "maximum", 1);
    const rise = readingOf(silo, "rise");
    const paint = (value: number | null | undefined) =>
      styleMap(typeof value === "number" ? scale.paint(value) : { background: "var(--hatch)" });
    const cables = hangingSensors(silo).map(
      (cable) => html`<i style=${paint(highest(cable, "temperature")?.temperature)}></i>`,
    );
    const open = () => {
      if (this.config.silo_views) return openView(view);
      this.opened = this.opened === view ? undefined : view;
      this.card = undefined;
    };
    return html`
      <button class="tile ${concern?.kind ?? ""} ${silo.unit.status === "live" ? "" : "dead"}"
        aria-expanded=${this.config.silo_views ? nothing : this.opened === view}
        ?disabled=${!silo.owner.device_id} @click=${open}>
        <b class="name">${name}</b>
        ${silo.owner === silo.unit ? nothing : html`<small class="name">${silo.unit.name}</small>`}
        <span class="readings">
          <span class="figures">
            <b class="hottest" style=${paint(hottest)}>${locale.quantity(hottest, degrees)}</b>
            <small>${rise === null ? nothing : locale.text("silo.in_a_day", { rise: locale.quantity(rise, degrees.difference, true) })}</small>
          </span>
          <span class="cables" aria-hidden="true">${cables}</span>
        </span>
        ${concern ? html`<span class="concern">${icon(ICONS[concern.kind])}${concern.what}</span>` : nothing}
      </button>
      ${this.opened === view ? this.details(silo) : nothing}
    `;
  }

  private details(silo: Silo): SiloCard {
    if (!this.card) {
      this.card = new SiloCard();
      this.card.setConfig(siloDetails(silo));
    }
    this.card.hass = this.hass;
    return this.card;
  }

  static override styles = [
    theme,
    css`
      /* Dense flow closes the row, so an opened silo falls beneath it. */
      .tiles { display: grid; grid-auto-flow: dense; grid-template-columns: repeat(auto-fill, minmax(clamp(132px, 15%, 180px), 1fr)); gap: 8px; }
      .tiles:empty { display: none; }
      rs485-silo-card { grid-column: 1 / -1; }
      .tile { display: flex; flex-direction: column; gap: 2px; min-width: 0; padding: 8px 10px; border: 1px solid var(--line); border-radius: 10px; line-height: 1.3; }
      .tile:hover:enabled { box-shadow: inset 0 0 0 200px var(--wash); }
      .tile.alarm { border-color: var(--alarm); outline: 1px solid var(--alarm); background: color-mix(in srgb, var(--error-color) 9%, transparent); }
      .tile.outage, .tile.fault { border-color: var(--warning-color); background: color-mix(in srgb, var(--warning-color) 10%, transparent); }
      .tile.dead { border-style: dashed; }
      .tile:focus-visible { outline: 2px solid var(--text); }
      .name { overflow-wrap: anywhere; }
      .readings { gap: 5px; width: 100%; margin: 2px 0; }
      .figures { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 8px; }
      .hottest { padding: 2px 7px; border-radius: 6px; font-size: 1.25rem; white-space: nowrap; }
      .cables { display: flex; gap: 2px; }
      .cables i { flex: 0 1 20px; height: 10px; border-radius: 2px; box-shadow: inset 0 0 0 1px var(--line); }
      .concern { display: flex; gap: 4px; font-size: 0.86rem; font-weight: 500; }
      .alarm .concern { color: var(--alarm); }
    `,
  ];
}

/** By concern, then by nearness to the limit: in whole degrees, so that tiles stay put. */
function worstFirst(one: Tile, other: Tile): number {
  const urgency = ({ concern }: Tile) => concern?.urgency ?? 0;
  const heat = ({ hottest, scale }: Tile) => Math.round((hottest ?? scale.limit) - scale.limit);
  return (
    urgency(other) - urgency(one) ||
    heat(other) - heat(one) ||
    one.name.localeCompare(other.name, undefined, { numeric: true })
  );
}
