import {
  mdiPencil,
  mdiTriangle,
  mdiTriangleDown,
  mdiTriangleDownOutline,
  mdiTriangleOutline,
} from "@mdi/js";
import { css, html, LitElement, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import { icon } from "../drawings/icon";
import type { Hass } from "../homeassistant";
import type { Locale } from "../locale/locale";
import type { Unit } from "../locale/units";
import { perform } from "../plant/actions";
import { type Part, pointOf } from "../plant/device";
import { type Setpoint, setpointsOf } from "../plant/tank";
import { alarmNotice } from "./device-card";
import { theme } from "./theme";

const POINTERS = {
  rising: { calm: mdiTriangleOutline, tripped: mdiTriangle },
  falling: { calm: mdiTriangleDownOutline, tripped: mdiTriangleDown },
};

/** A tank's four setpoints, each of which opens into a form. */
export class SetpointList extends LitElement {
  @property({ attribute: false }) hass!: Hass;
  @property({ attribute: false }) locale!: Locale;
  @property({ attribute: false }) unit!: Unit;
  @property({ attribute: false, hasChanged: () => true }) tank!: Part;
  /** Whether a write can reach the controller now. */
  @property({ type: Boolean }) reachable = false;

  /** The setpoint as it stood when its form opened, so that new readings leave the form alone. */
  @state() private editing?: Setpoint;
  @state() private saving = false;
  @state() private failure?: string;

  protected override render(): TemplateResult {
    const item = (setpoint: Setpoint) =>
      html`<li>${this.row(setpoint)}${this.editing?.number === setpoint.number ? this.form(this.editing) : nothing}</li>`;
    return html`<ul>${setpointsOf(this.tank).map(item)}</ul>`;
  }

  private row(setpoint: Setpoint): TemplateResult {
    const { locale } = this;
    const { number, enabled, rising, tripped } = setpoint;
    const point = pointOf(this.tank, `setpoint_${number}`);
    const editable = this.reachable && this.tank.controllable && point?.writable && rising !== null;
    const open = this.editing?.number === number;
    const direction = rising ? "rising" : "falling";
    return html`
      <button id="row-${number}" class="row ${enabled ? "" : "muted"} ${tripped ? "tripped" : ""}"
        ?disabled=${!editable} aria-expanded=${open}
        @click=${() => this.edit(open ? undefined : setpoint)}>
        <span class="unseen">${locale.text("tank.setpoint", { number })}</span>
        <span class="muted" aria-hidden="true">${number}</span>
        ${rising === null ? nothing : icon(POINTERS[direction][tripped ? "tripped" : "calm"])}
        <b>${locale.quantity(setpoint.level, this.unit)}</b>
        <small>${rising === null ? nothing : locale.text(enabled ? `tank.${direction}` : "tank.unused")}</small>
        ${tripped ? html`<b class="state">${locale.text("alarm")}</b>` : nothing}
        ${editable ? html`<span class="muted">${icon(mdiPencil)}</span>` : nothing}
      </button>
    `;
  }

  private form(setpoint: Setpoint): TemplateResult {
    const { locale, unit } = this;
    const { min = 0, max = 65535 } = pointOf(this.tank, `setpoint_${setpoint.number}`) ?? {};
    return html`
      <form @submit=${(event: SubmitEvent) => this.save(event, setpoint)}
        @keydown=${(event: KeyboardEvent) => event.key === "Escape" && this.edit(undefined)}>
        <div class="fields">
          <label>
            <small>${locale.text("tank.level")}, ${locale.symbol(unit)}</small>
            <input name="level" type="number" required step="any"
              min=${unit.fromNative(min)} max=${unit.fromNative(max).toFixed(unit.decimals)}
              value=${setpoint.level === null ? "" : unit.fromNative(setpoint.level).toFixed(unit.decimals)} />
          </label>
          <label>
            <small>${locale.text("tank.direction")}</small>
            <select name="direction">
              <option value="rising" ?selected=${setpoint.rising}>${locale.text("tank.rising")}</option>
              <option value="falling" ?selected=${!setpoint.rising}>${locale.text("tank.falling")}</option>
            </select>
          </label>
        </div>
        <label class="check"><input name="enabled" type="checkbox" ?checked=${setpoint.enabled} />${locale.text("tank.in_use")}</label>
        <div class="fields">
          <button class="button" type="button" @click=${() => this.edit(undefined)}>${locale.text("cancel")}</button>
          <button class="button primary" ?disabled=${this.saving || !this.reachable}>${locale.text(this.saving ? "saving" : "save")}</button>
        </div>
        ${alarmNotice(this.failure)}
      </form>
    `;
  }

  private async edit(setpoint: Setpoint | undefined): Promise<void> {
    const row = `#row-${this.editing?.number}`;
    this.editing = setpoint;
    this.failure = undefined;
    await this.updateComplete;
    this.renderRoot.querySelector<HTMLElement>(setpoint ? "input" : row)?.focus();
    this.renderRoot.querySelector("input")?.select();
  }

  /** Sends only what was changed: a level shown in inches would not come back as the same. */
  private async save(event: SubmitEvent, before: Setpoint): Promise<void> {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    const level = form.elements.namedItem("level") as HTMLInputElement;
    const fields = new FormData(form);
    const changes: Record<string, unknown> = {};
    if (level.value !== level.defaultValue)
      changes.level = Math.round(this.unit.toNative(level.valueAsNumber));
    if (fields.has("enabled") !== before.enabled) changes.enabled = !before.enabled;
    if ((fields.get("direction") === "rising") !== before.rising)
      changes.direction = fields.get("direction");
    if (Object.keys(changes).length === 0) return this.edit(undefined);

    this.saving = true;
    const target = { device_id: this.tank.device_id };
    const failure = await perform(this.hass, "rs485_bridge.set_setpoint", target, {
      setpoint: before.number,
      ...changes,
    });
    this.saving = false;
    if (failure) {
      this.editing = before;
      this.failure = failure;
    } else if (this.editing === before) {
      await this.edit(undefined);
    }
  }

  static override styles = [
    theme,
    css`
      :host { height: auto; }
      li { position: relative; }
      li + li { border-top: 1px solid var(--line); }
      .row { display: flex; align-items: center; gap: 8px; width: 100%; min-height: 42px; padding: 0 8px; white-space: nowrap; }
      .row > .icon { font-size: 10px; }
      .row:hover:enabled { box-shadow: inset 0 0 0 100px var(--wash); }
      .row b { min-width: 5em; text-align: right; }
      .row small { flex: 1; overflow: hidden; text-overflow: ellipsis; }
      .tripped { background: color-mix(in srgb, var(--error-color) 12%, transparent); color: var(--alarm); }
      .row .state { min-width: 0; }
      form { display: grid; gap: 10px; padding: 4px 8px 12px; }
      .check { display: flex; align-items: center; gap: 8px; min-height: 32px; }
      [type="checkbox"] { width: 20px; height: 20px; margin: 0; accent-color: var(--accent); }
    `,
  ];
}
