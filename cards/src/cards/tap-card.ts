import { mdiArrowDown, mdiArrowUp } from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { styleMap } from "lit/directives/style-map.js";
import { icon } from "../drawings/icon";
import { ticks } from "../drawings/ticks";
import type { ConfigForm } from "../homeassistant";
import { ask } from "../plant/actions";
import { type Device, isDescribed, type JournalEvent, numberOf } from "../plant/device";
import { DeviceCard, deviceField } from "./device-card";
import { type Content, editor, type PlantConfig } from "./plant-card";
import { theme } from "./theme";

interface TapConfig extends PlantConfig {
  changes?: number;
}

const DEFAULT_CHANGES = 5;
const MOST_CHANGES = 20;
const COUNTS = {
  last_hour: "tap_changes_hour",
  last_day: "tap_changes_day",
  in_all: "tap_changes",
};

export class TapCard extends DeviceCard<TapConfig> {
  static override model = "up8514" as const;
  static override defaults = { changes: DEFAULT_CHANGES };

  /** Newest first. */
  @state() private changes: JournalEvent[] = [];
  @state() private journal: "unread" | "read" | "failed" = "unread";
  private changesOf?: string;

  static getConfigForm(): ConfigForm {
    const number = { min: 0, max: MOST_CHANGES, mode: "box" };
    return editor(deviceField("up8514"), { name: "changes", selector: { number } });
  }

  protected override async resumed(): Promise<void> {
    const { device } = this;
    if (device?.uid !== this.changesOf) this.changes = [];
    this.changesOf = device?.uid;
    if (!device || !isDescribed(device) || device.status === "bridge_offline") return;
    try {
      const query = { type: "tap_changed", newest: true, limit: MOST_CHANGES };
      const { events } = await ask<{ events: JournalEvent[] }>(
        this.hass,
        "rs485_bridge.read_events",
        { device_id: device.device_id },
        query,
      );
      if (device.uid !== this.device?.uid) return;
      for (const event of events) this.journalled(event);
      this.journal = "read";
    } catch {
      this.journal = "failed";
    }
  }

  protected override journalled(event: JournalEvent): void {
    if (event.type !== "tap_changed") return;
    this.changes = [event, ...this.changes.filter(({ seq }) => seq !== event.seq)]
      .sort((one, other) => other.seq - one.seq)
      .slice(0, MOST_CHANGES);
  }

  protected readings(device: Device): Content {
    const { locale } = this;
    const position = numberOf(device, "position");
    const counts = Object.entries(COUNTS).map(
      ([name, key]) =>
        html`<div><dt>${locale.word("tap", name)}</dt><dd>${locale.number(numberOf(device, key))}</dd></div>`,
    );
    const limits = {
      low: locale.number(numberOf(device, "low_limit")),
      high: locale.number(numberOf(device, "high_limit")),
    };
    return html`
      ${this.alarms(device)}
      <p class="position">
        <b>${locale.number(position)}</b>
        <span>${locale.text(position === null ? "tap.no_position" : "tap.position")}<br /><small>${locale.text("tap.limits", limits)}</small></span>
      </p>
      ${this.chart(device, position)}
      <h3>${locale.text("tap.changes")}</h3>
      <dl class="facts">${counts}</dl>
      ${this.recent()}
    `;
  }

  /** The scale, and under it the histogram, on one axis. */
  private chart(device: Device, position: number | null): TemplateResult {
    const { locale } = this;
    const [low, high] = [numberOf(device, "low_limit"), numberOf(device, "high_limit")];
    const visits = (tap: number) => numberOf(device, `visits_${tap}`) ?? 0;
    const described = device.points.filter(({ label }) => label === "visits_n").length;
    const count = Math.max(numberOf(device, "positions") ?? 1, position ?? 1, described);
    const taps = Array.from({ length: count }, (_, index) => index + 1);
    const most = Math.max(...taps.map(visits));
    const numbered = new Set([1, ...ticks(0, count, 10).filter(Number.isInteger)]);
    const classes = (tap: number) =>
      classMap({ now: tap === position, beyond: tap < (low ?? 1) || tap > (high ?? count) });
    const bar = (tap: number) => {
      const label = locale.text("tap.visited", {
        position: tap,
        count: locale.number(visits(tap)),
      });
      const height = visits(tap) ? `max(2px, ${(100 * visits(tap)) / most}%)` : "0";
      return html`<li class=${classes(tap)} title=${label} aria-label=${label}><i style=${styleMap({ height })}></i></li>`;
    };
    const axis = html`<ol class="axis" aria-hidden="true">${taps.map((tap) => html`<li><small>${numbered.has(tap) ? tap : nothing}</small></li>`)}</ol>`;
    return html`
      <div class="chart" style=${styleMap({ "--gap": count > 40 ? "1px" : "2px" })}>
        <ol class="scale" aria-hidden="true">${taps.map((tap) => html`<li class=${classes(tap)}></li>`)}</ol>
        ${axis}
        <p><span id="visits">${locale.text("tap.visits")}</span><small>${locale.text("tap.most", { count: locale.number(most) })}</small></p>
        <ol class="histogram" aria-labelledby="visits">${taps.map(bar)}</ol>
        ${axis}
      </div>
    `;
  }

  private recent(): Content {
    const { locale } = this;
    const { changes: wanted = DEFAULT_CHANGES } = this.config;
    if (wanted === 0) return nothing;
    const row = ({ from, to, time }: JournalEvent) => {
      const raised = Number(to) > Number(from);
      return html`
        <li>
          ${icon(raised ? mdiArrowUp : mdiArrowDown)}<b>${from} → ${to}</b>
          <time class="muted" datetime=${time}>${locale.time(time)}</time>
        </li>
      `;
    };
    const remark =
      this.journal === "failed"
        ? "tap.no_journal"
        : this.journal === "read" && this.changes.length === 0 && "tap.no_changes";
    return html`
      <ol class="changes" aria-label=${locale.text("editor.changes")}>${this.changes.slice(0, wanted).map(row)}</ol>
      ${remark ? html`<small>${locale.text(remark)}</small>` : nothing}
    `;
  }

  static override styles = [
    theme,
    css`
      .position { display: flex; align-items: center; gap: 14px; line-height: 1.35; }
      .position b { font-size: 3.6rem; line-height: 1; }
      .chart ol { display: grid; grid-auto-columns: minmax(0, 1fr); grid-auto-flow: column; gap: var(--gap); }
      .chart p { display: flex; align-items: baseline; justify-content: space-between; gap: 8px; margin: 12px 0 6px; font-weight: 500; }
      .scale { margin-top: 8px; }
      .scale li { position: relative; height: 22px; border-radius: 2px; background: color-mix(in srgb, var(--primary-color) 25%, var(--paper)); }
      .scale .beyond { background: repeating-linear-gradient(135deg, var(--alarm) 0 1px, transparent 1px 5px); }
      .scale .now { background: var(--accent); }
      .scale .now.beyond { background: var(--alarm); }
      .scale .now::before { position: absolute; top: -12px; left: calc(50% - 7px); border: 7px solid transparent; border-top: 9px solid var(--text); content: ""; }
      .axis li { display: flex; justify-content: center; }
      .histogram { height: 84px; border-bottom: 1px solid var(--steel); }
      .histogram li { display: flex; align-items: end; }
      .histogram li:hover { background: var(--wash); }
      .histogram i { width: 100%; border-radius: 2px 2px 0 0; background: color-mix(in srgb, var(--text) 32%, var(--paper)); }
      .histogram .now i { background: var(--accent); }
      h3 { margin-bottom: -10px; }
      .facts { grid-template-columns: repeat(3, 1fr); }
      .changes:empty { display: none; }
      .changes li { display: flex; align-items: center; gap: 8px; min-height: 34px; border-top: 1px solid var(--line); }
      .changes time { margin-left: auto; }
    `,
  ];
}
