import { css, html, LitElement, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import { DAY_MS, trendChart, trendStyles } from "../drawings/trend";
import type { Hass } from "../homeassistant";
import type { Locale } from "../locale/locale";
import { Unit } from "../locale/units";
import { numberOf, pointOf } from "../plant/device";
import { historyOf, type Sample } from "../plant/history";
import type { Sensor } from "../plant/silo";
import { theme } from "./theme";

const DAYS = 3;
const REFRESH_MS = 5 * 60_000;

/**
 * How one sensor's temperature has moved. Single sensors seldom have entities, and so no history.
 * Then the line is that of the cable's hottest sensor, and the 24 h rise gives the sensor's own.
 */
export class SensorTrend extends LitElement {
  @property({ attribute: false }) hass!: Hass;
  @property({ attribute: false }) locale!: Locale;
  @property({ attribute: false }) unit!: Unit;
  @property({ attribute: false }) sensor!: Sensor;
  @property({ attribute: false }) limit: number | null = null;
  @property({ type: Boolean }) live = false;

  /** In the bridge's own unit. */
  @state() private samples: Sample[] = [];
  private asked?: { entityId?: string; time: number };

  /** The point of the cable whose history is drawn. */
  private get key(): string {
    const own = `temperature_${this.sensor.number}`;
    return pointOf(this.sensor.cable, own)?.entity_id ? own : "maximum";
  }

  protected override willUpdate(): void {
    const entityId = pointOf(this.sensor.cable, this.key)?.entity_id;
    const isSame = this.asked !== undefined && this.asked.entityId === entityId;
    if (isSame && Date.now() - Number(this.asked?.time) < REFRESH_MS) return;
    if (!isSame) this.samples = [];
    this.asked = { entityId, time: Date.now() };
    if (entityId) void this.load(entityId);
  }

  protected override render(): TemplateResult {
    const { locale, sensor, unit, limit, live } = this;
    const now = Date.now();
    const { temperature, rise } = sensor;
    const present: Sample[] = live ? [[now, numberOf(sensor.cable, this.key)]] : [];
    const line = this.samples.length ? [...this.samples, ...present] : [];
    const time = live ? now : Date.parse(String(sensor.cable.state.time));
    const own: Sample[] = temperature === null ? [] : [[time, temperature]];
    if (temperature !== null && rise !== null) own.unshift([time - DAY_MS, temperature - rise]);
    const source = locale.text(this.key === "maximum" ? "trend.of_cable" : "trend.of_sensor", {
      cable: sensor.cable.index ?? "",
    });
    return html`
      ${trendChart({ line, own, limit, now, days: DAYS }, unit, locale)}
      <p>
        ${own.length ? html`<small><i class="own"></i>${locale.text(own.length > 1 ? "trend.own" : "trend.own_now")}</small>` : nothing}
        <small>${line.length ? html`<i></i>${source}` : locale.text("trend.no_history")}</small>
      </p>
    `;
  }

  private async load(entityId: string): Promise<void> {
    const { asked, hass } = this;
    const recorded = Unit.of(hass, this.sensor.cable, this.key);
    // Without the recorder there is no history, and the caption says so.
    const samples = await historyOf(hass, entityId, Date.now() - DAYS * DAY_MS).catch(() => []);
    if (asked !== this.asked) return;
    this.samples = samples.map(([time, value]) => [
      time,
      value === null ? null : recorded.toNative(value),
    ]);
  }

  static override styles = [
    theme,
    trendStyles,
    css`
      :host { height: auto; }
      p { display: flex; flex-wrap: wrap; gap: 0 16px; }
      i { display: inline-block; width: 16px; margin-right: 6px; border-top: 2px solid var(--steel); vertical-align: middle; }
      i.own { border-top: 2px dashed var(--accent); }
    `,
  ];
}
