import { mdiAlert, mdiCheckCircleOutline, mdiLanDisconnect } from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { icon } from "../drawings/icon";
import { type ConfigForm, showMoreInfo } from "../homeassistant";
import { placeOf, type Trouble, troublesOf } from "../locale/troubles";
import type { Device } from "../plant/device";
import { editor, PlantCard, type PlantConfig } from "./plant-card";
import { theme } from "./theme";

interface Entry extends Trouble {
  place: string;
  kind: "alarm" | "outage" | "past";
}

/** Every active alarm. A silent device is listed too: no news from it is not good news. */
export class AlarmCard extends PlantCard {
  static getStubConfig(): PlantConfig {
    return {};
  }

  static getConfigForm(): ConfigForm {
    return editor();
  }

  protected override render(): TemplateResult {
    const { locale } = this;
    const { devices } = this.feed;
    const live = devices?.filter(({ status }) => status === "live") ?? [];
    const dead = devices?.filter(({ status }) => status !== "live") ?? [];
    const entries = [
      ...live.flatMap((device) => this.alarms(device, "alarm")),
      ...this.outages(dead),
      ...dead.flatMap((device) => this.alarms(device, "past")),
    ];
    const calm = devices?.length
      ? html`<p class="calm">${icon(mdiCheckCircleOutline)}<span><b>${locale.text("alarms.none")}</b><small>${locale.text("alarms.all_answer")}</small></span></p>`
      : html`<p class="notice">${locale.text(devices ? "no_devices" : "waiting")}</p>`;
    return html`
      <ha-card>
        <header>
          <h2>${this.config.title || locale.text("alarms.title")}</h2>
          ${entries.length ? html`<span class="chip alarm">${entries.length}</span>` : nothing}
        </header>
        ${entries.length ? html`<ul>${entries.map((entry) => this.row(entry))}</ul>` : calm}
      </ha-card>
    `;
  }

  private alarms(device: Device, kind: "alarm" | "past"): Entry[] {
    return [device, ...device.parts].flatMap((part) =>
      troublesOf(part, this.locale, this.hass).map((trouble) => ({
        ...trouble,
        ...(kind === "past" && { detail: this.locale.text("alarms.last_known") }),
        place: placeOf(device, part, this.locale),
        kind,
      })),
    );
  }

  /** One entry for each cause, with the devices that it has silenced. */
  private outages(dead: Device[]): Entry[] {
    return [...new Set(dead.map(({ status }) => status))].map((cause) => ({
      what: this.locale.word("status", cause),
      place: dead.flatMap(({ status, name }) => (status === cause ? [name] : [])).join(", "),
      kind: "outage",
    }));
  }

  private row({ what, place, detail, entityId, kind }: Entry): TemplateResult {
    return html`
      <li>
        <button class="notice ${kind}" ?disabled=${!entityId} @click=${() => entityId && showMoreInfo(this, entityId)}>
          ${icon(kind === "outage" ? mdiLanDisconnect : mdiAlert)}
          <span><b>${what}</b><span class="place">${place}</span><small>${detail}</small></span>
        </button>
      </li>
    `;
  }

  static override styles = [
    theme,
    css`
      ul { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 290px), 1fr)); gap: 8px; }
      button.notice { width: 100%; height: 100%; line-height: 1.4; }
      .place { display: block; color: var(--text); }
      .past { background: none; box-shadow: inset 0 0 0 1px var(--line); color: var(--muted); }
      .calm { display: flex; align-items: center; gap: 12px; }
      .calm .icon { color: var(--success-color); font-size: 1.8rem; }
      .calm small { display: block; }
    `,
  ];
}
