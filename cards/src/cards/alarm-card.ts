import {
  mdiAlert,
  mdiAlertCircleOutline,
  mdiCheckCircleOutline,
  mdiHelpCircleOutline,
  mdiLanDisconnect,
  mdiPowerPlugOff,
} from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { icon } from "../drawings/icon";
import { type ConfigForm, openView, showMoreInfo } from "../homeassistant";
import { alarmsAt, faultOf, type Trouble, unjudged } from "../locale/troubles";
import { perform } from "../plant/actions";
import type { Device } from "../plant/device";
import { alarmNotice } from "./device-card";
import { type Content, editor, PlantCard, type PlantConfig } from "./plant-card";
import { Question, questionStyles } from "./question";
import { theme } from "./theme";

interface Entry extends Trouble {
  place: string;
  kind: "alarm" | "fault" | "outage" | "past";
  /** Set on the one entry of a device that offers to accept its faults. */
  accept?: Acceptance;
}

/** A device, and in words all that accepting its faults would end. */
interface Acceptance {
  device: Device;
  ends: string[];
  /** Changes with those words, so that a new fault is never accepted unseen. */
  subject: string;
}

const ICONS = {
  alarm: mdiAlert,
  fault: mdiAlertCircleOutline,
  outage: mdiLanDisconnect,
  past: mdiAlert,
};

/** Every active alarm and fault. A silent device is listed too: no news is not good news. */
export class AlarmCard extends PlantCard {
  private readonly question = new Question<string>(this);
  @state() private failure?: string;

  static getStubConfig(): PlantConfig {
    return {};
  }

  static getConfigForm(): ConfigForm {
    return editor();
  }

  protected override render(): TemplateResult {
    const { locale } = this;
    const devices = this.feed.devices ?? [];
    const entries = this.entries(devices.filter(({ status }) => status !== "disabled"));
    const { subject } = this.question;
    if (subject && !entries.some(({ accept }) => accept?.subject === subject))
      this.question.close();
    const rows = html`<ul>${entries.map((entry) => this.row(entry))}</ul>`;
    return html`
      <ha-card>
        <header>
          <h2>${this.config.title || locale.text("alarms.title")}</h2>
          ${entries.length ? html`<span class="chip alarm">${entries.length}</span>` : nothing}
        </header>
        ${alarmNotice(this.failure)}
        ${entries.length ? rows : this.calm()}
        ${this.disabled(devices.filter(({ status }) => status === "disabled"))}
      </ha-card>
    `;
  }

  private entries(devices: Device[]): Entry[] {
    const live = devices.filter(({ status }) => status === "live");
    const dead = devices.filter(({ status }) => status !== "live");
    // The plant's own alarms go before those of the bridges and their lines.
    const instruments = live.filter(({ model }) => model !== "bridge");
    const bridges = live.filter(({ model }) => model === "bridge");
    const present = [...instruments, ...bridges].flatMap((device) => this.troubles(device));
    const past = dead.flatMap((device) => this.troubles(device));
    return [
      ...present.filter(({ kind }) => kind === "alarm"),
      ...this.outages(dead),
      ...present.filter(({ kind }) => kind === "fault"),
      ...past.map((entry): Entry => {
        const detail = [
          this.locale.text("alarms.last_known"),
          entry.kind === "fault" && entry.detail,
        ];
        return { ...entry, kind: "past", detail: detail.filter(Boolean).join(" · ") };
      }),
    ];
  }

  private troubles(device: Device): Entry[] {
    const { locale } = this;
    const entries = alarmsAt(device, locale, this.hass).map(
      (alarm): Entry => ({ ...alarm, kind: "alarm" }),
    );
    const fault = faultOf(device, locale);
    if (fault) entries.push({ ...fault, place: device.name, kind: "fault" });

    const acceptable = entries.filter(({ kind, held }) => held || kind === "fault");
    const last = acceptable.at(-1);
    const isOffered = device.commands.some(({ key }) => key === "accept_faults");
    if (last && isOffered && device.controllable && device.status === "live") {
      const ends = acceptable.map(({ kind, what, place, detail }) =>
        kind === "fault" ? detail || what : `${what}: ${place}`,
      );
      last.accept = { device, ends, subject: JSON.stringify([device.uid, ends]) };
    }
    return entries;
  }

  /** One entry for each cause, with the devices that it has silenced. */
  private outages(dead: Device[]): Entry[] {
    const { locale } = this;
    const causes = new Set(dead.map(({ status }) => status));
    causes.delete("updating");
    const entries = [...causes].map((cause) => ({
      what: locale.word("status", cause),
      place: dead.flatMap(({ status, name }) => (status === cause ? [name] : [])).join(", "),
    }));
    if (this.feed.unloadedBridges)
      entries.push({ what: locale.text("alarms.unloaded"), place: locale.text("alarms.unseen") });
    return entries.map((entry) => ({ ...entry, kind: "outage" }));
  }

  /** They are named, but not counted: somebody chose this, and it may last for months. */
  private disabled(devices: Device[]): Content {
    if (devices.length === 0) return nothing;
    return html`
      <p class="notice disabled">
        ${icon(mdiPowerPlugOff)}
        <span><b>${this.locale.text("status.disabled")}</b><span class="place">${devices.map(({ name }) => name).join(", ")}</span></span>
      </p>
    `;
  }

  /** The all-clear is given only when every alarm is known to be off. */
  private calm(): TemplateResult {
    const { locale } = this;
    const { devices } = this.feed;
    if (!devices?.length)
      return html`<p class="notice">${locale.text(devices ? "no_devices" : "waiting")}</p>`;
    if (devices.some(({ status }) => status === "updating"))
      return html`<p class="notice">${locale.text("status.updating")}</p>`;
    const unknown = devices.flatMap((device) => [
      ...unjudged(device, locale),
      ...(device.complete ? [] : [`${device.name}: ${locale.text("alarms.withheld")}`]),
    ]);
    if (unknown.length === 0) {
      return html`
        <p class="calm clear">
          ${icon(mdiCheckCircleOutline)}
          <span><b>${locale.text("alarms.none")}</b><small>${locale.text("alarms.all_answer")}</small></span>
        </p>
      `;
    }
    return html`
      <div class="calm">
        ${icon(mdiHelpCircleOutline)}
        <details>
          <summary><b>${locale.text("alarms.none_known")}</b></summary>
          ${unknown.map((line) => html`<small>${line}</small>`)}
        </details>
      </div>
    `;
  }

  private row({ what, place, detail, entityId, view, kind, accept }: Entry): TemplateResult {
    const opensView = this.config.silo_views && view;
    const open = () => (opensView ? openView(opensView) : entityId && showMoreInfo(this, entityId));
    const subject = accept?.subject;
    const isAsked = subject !== undefined && subject === this.question.subject;
    return html`
      <li>
        <div class="notice ${kind}">
          <button class="entry" ?disabled=${!opensView && !entityId} @click=${open}>
            ${icon(ICONS[kind])}
            <span><b>${what}</b><span class="place">${place}</span><small>${detail}</small></span>
          </button>
          ${subject ? html`<button class="button" aria-expanded=${isAsked} @click=${() => this.ask(subject)}>${this.locale.text("accept.offer")}</button>` : nothing}
        </div>
        ${accept && isAsked ? this.confirmation(accept) : nothing}
      </li>
    `;
  }

  private ask(subject: string): void {
    this.failure = undefined;
    void this.question.ask(subject);
  }

  private confirmation({ device, ends }: Acceptance): Content {
    const { locale } = this;
    const words = {
      question: locale.text("accept.question", { device: device.name }),
      consequence: locale.text("accept.consequence"),
      fields: html`<div>${ends.map((text) => html`<p>• ${text}</p>`)}</div>`,
    };
    return this.question.form(locale, words, async () => {
      const target = { device_id: device.device_id };
      this.failure = await perform(this.hass, "rs485_bridge.accept_faults", target);
    });
  }

  static override styles = [
    theme,
    questionStyles,
    css`
      ul { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 290px), 1fr)); gap: 8px; }
      li { display: grid; gap: 8px; }
      li:has(.question) { grid-column: 1 / -1; }
      li .notice { gap: 0; padding: 0; }
      .entry { display: flex; flex: 1; align-items: center; align-self: stretch; gap: 10px; padding: 8px 12px; line-height: 1.4; }
      .notice .button { flex: none; margin-right: 8px; padding: 0 10px; background: var(--paper); color: var(--text); }
      .place { display: block; color: var(--text); }
      .past { background: none; box-shadow: inset 0 0 0 1px var(--line); color: var(--muted); }
      .calm { display: flex; align-items: start; gap: 12px; overflow-wrap: anywhere; }
      .calm .icon { color: var(--muted); font-size: 1.8rem; }
      .calm.clear { align-items: center; }
      .calm.clear .icon { color: var(--success-color); }
      .calm small { display: block; }
      summary { padding: 6px 0; cursor: pointer; }
    `,
  ];
}
