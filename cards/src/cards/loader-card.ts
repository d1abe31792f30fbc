import {
  mdiArrowLeft,
  mdiArrowLeftRight,
  mdiArrowRight,
  mdiHandBackRight,
  mdiLock,
  mdiLockOpenVariantOutline,
  mdiPause,
  mdiStop,
} from "@mdi/js";
import { css, html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { icon } from "../drawings/icon";
import { mimic, mimicStyles } from "../drawings/mimic";
import type { ConfigForm } from "../homeassistant";
import { perform } from "../plant/actions";
import { type Device, numberOf, type Point, pointOf } from "../plant/device";
import { isMoving, MECHANISMS, positionOf } from "../plant/loader";
import { alarmNotice, DeviceCard, deviceField } from "./device-card";
import { type Content, editor } from "./plant-card";
import { theme } from "./theme";

const MOTIONS = { load: mdiArrowRight, unload: mdiArrowLeft, oscillate: mdiArrowLeftRight };
const ACTIVITIES: Record<string, string> = {
  loading: mdiArrowRight,
  unloading: mdiArrowLeft,
  oscillating: mdiArrowLeftRight,
  manual: mdiHandBackRight,
};
/** A question left unanswered must not wait for the next passer-by. */
const QUESTION_MS = 30_000;
/** The page may scroll to the question, and a double tap must not land on its answer. */
const ARMING_MS = 500;

type Motion = keyof typeof MOTIONS;
type Question = Motion | "release";

export class LoaderCard extends DeviceCard {
  static override model = "buz" as const;

  @state() private question?: Question;
  @state() private armed = false;
  @state() private failure?: string;
  @state() private waiting?: string;
  private timer?: number;
  private requests = 0;

  static getConfigForm(): ConfigForm {
    return editor(deviceField("buz"));
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.question = undefined;
  }

  protected override willUpdate(): void {
    super.willUpdate();
    if (this.device?.status !== "live") this.question = undefined;
  }

  protected override aside(device: Device): Content {
    const { activity, loaded, unloaded } = device.state;
    if (device.status !== "live" || !activity) return nothing;
    const rest = activity === "idle" && ((loaded && "loaded") || (unloaded && "unloaded"));
    return html`
      <span class="chip activity ${isMoving(device) ? "moving" : ""}" role="status">
        ${icon(ACTIVITIES[String(activity)] ?? mdiPause)}
        ${this.locale.word("loader.activity", rest || String(activity))}
      </span>
    `;
  }

  protected readings(device: Device): Content {
    const { locale } = this;
    const manual = html`
      <p class="notice">
        ${icon(mdiHandBackRight)}
        <span><b>${locale.text("loader.activity.manual")}</b><small>${locale.text("loader.manual")}</small></span>
      </p>
    `;
    const positions = MECHANISMS.map(
      (mechanism) => html`
        <div>
          <dt>${locale.text(`loader.${mechanism}`)}</dt>
          <dd>${locale.text(`loader.position.${positionOf(device, mechanism)}`)}</dd>
        </div>`,
    );
    return html`
      ${this.alarms(device)}${device.state.activity === "manual" ? manual : nothing}
      ${mimic(device, locale)}
      <dl class="positions">${positions}</dl>
      ${this.interlock(device)}
    `;
  }

  protected override controls(): Content {
    const { device, locale } = this;
    // With no word from the device, Stop is offered all the same.
    if (!this.config.device_id || device?.controllable === false) return nothing;
    if (device?.commands.length && !device.commands.some(({ key }) => key === "stop"))
      return nothing;
    const motion = (key: Motion) => html`
      <button id=${key} class="button" aria-expanded=${this.question === key}
        ?disabled=${device?.status !== "live" || this.waiting !== undefined} @click=${() => this.ask(key)}>
        ${icon(MOTIONS[key])}${locale.text(`loader.${key}`)}
      </button>
    `;
    return html`
      <div class="motions">${(Object.keys(MOTIONS) as Motion[]).map(motion)}</div>
      <div class="stop">
        <button class="button" @click=${() => this.run("rs485_bridge.stop")}>
          ${icon(mdiStop)}${locale.text(this.waiting === "rs485_bridge.stop" ? "loader.stopping" : "loader.stop")}
        </button>
        ${alarmNotice(this.failure)}
      </div>
      ${device && this.question ? this.confirmation(device, this.question) : nothing}
    `;
  }

  private interlock(device: Device): Content {
    const engaged = device.state.interlock;
    if (typeof engaged !== "boolean") return nothing;
    const point = pointOf(device, "interlock");
    const button = html`
      <button id="release" class="button"
        @click=${() => (engaged ? this.ask("release") : this.setInterlock(device, "turn_on"))}>
        ${this.locale.text(engaged ? "loader.release" : "loader.engage")}
      </button>
    `;
    const writable =
      device.status === "live" && device.controllable && point?.writable && point.entity_id;
    return html`
      <div class="notice interlock ${engaged ? "engaged" : ""}">
        ${icon(engaged ? mdiLock : mdiLockOpenVariantOutline)}
        <b>${this.locale.text(engaged ? "loader.locked" : "loader.unlocked")}</b>
        ${writable ? button : nothing}
      </div>
    `;
  }

  private confirmation(device: Device, question: Question): TemplateResult {
    const { locale } = this;
    const speeds = device.commands.find(({ key }) => key === question)?.arguments ?? [];
    const speed = ({ key, min, max }: Point) => html`
      <label>
        <small>${locale.word("name", key)}</small>
        <input name=${key} type="number" min=${min ?? 1} max=${max ?? 255}
          placeholder=${numberOf(device, key === "speed" ? "oscillation_speed" : key) ?? ""} />
      </label>
    `;
    return html`
      <form role="alertdialog" aria-labelledby="question"
        @submit=${(event: SubmitEvent) => this.confirm(event, device, question)}
        @keydown=${(event: KeyboardEvent) => event.key === "Escape" && this.ask(undefined)}>
        <p id="question"><b>${locale.text(`loader.ask.${question}`)}</b><br /><small>${locale.text(question === "release" ? "loader.may_move" : "loader.will_move")}</small></p>
        ${speeds.length ? html`<div class="fields">${speeds.map(speed)}</div>` : nothing}
        <div class="fields">
          <button id="cancel" class="button" type="button" @click=${() => this.ask(undefined)}>${locale.text("cancel")}</button>
          <button class="button primary" ?disabled=${!this.armed}>${locale.text("confirm")}</button>
        </div>
      </form>
    `;
  }

  /** Focus goes to Cancel, so that a key held down or pressed twice moves nothing. */
  private async ask(question: Question | undefined): Promise<void> {
    const focus = question ? "#cancel" : `#${this.question}`;
    this.question = question;
    this.failure = undefined;
    this.armed = false;
    window.clearTimeout(this.timer);
    this.timer = window.setTimeout(() => {
      this.armed = true;
      this.timer = window.setTimeout(() => (this.question = undefined), QUESTION_MS);
    }, ARMING_MS);
    await this.updateComplete;
    this.renderRoot.querySelector<HTMLElement>(focus)?.focus();
  }

  private confirm(event: SubmitEvent, device: Device, question: Question): Promise<void> {
    event.preventDefault();
    this.renderRoot.querySelector<HTMLElement>(".stop button")?.focus();
    if (question === "release") return this.setInterlock(device, "turn_off");
    const typed = [...new FormData(event.target as HTMLFormElement)].filter(([, text]) => text);
    return this.run(
      `rs485_bridge.${question}`,
      Object.fromEntries(typed.map(([key, text]) => [key, Number(text)])),
    );
  }

  private setInterlock(device: Device, turn: "turn_on" | "turn_off"): Promise<void> {
    return this.run(`switch.${turn}`, {}, { entity_id: pointOf(device, "interlock")?.entity_id });
  }

  private async run(
    action: string,
    data = {},
    target: Record<string, unknown> = { device_id: this.config.device_id },
  ): Promise<void> {
    const request = ++this.requests;
    this.question = undefined;
    this.failure = undefined;
    this.waiting = action;
    const failure = await perform(this.hass, action, target, data);
    // A motion that Stop has cancelled must not hide how Stop itself ends.
    if (request !== this.requests) return;
    this.failure = failure;
    this.waiting = undefined;
  }

  static override styles = [
    theme,
    mimicStyles,
    css`
      .activity.moving { background: var(--accent); color: var(--paper); }
      .positions { display: grid; grid-template-columns: 1fr 1fr; gap: 0 24px; }
      .positions div { display: flex; align-items: baseline; justify-content: space-between; gap: 6px; padding: 2px 0; border-bottom: 1px solid var(--line); white-space: nowrap; }
      .positions dd { font-weight: 500; }
      .interlock { min-height: 52px; padding: 4px 4px 4px 12px; }
      .interlock b { flex: 1; }
      .interlock.engaged { background: color-mix(in srgb, var(--warning-color) 22%, transparent); }
      .interlock .button { background: var(--paper); }
      .motions { display: grid; grid-template-columns: repeat(3, 1fr); gap: 8px; }
      .motions .button { flex-direction: column; gap: 0; padding: 6px 4px; }
      .motions [aria-expanded="true"] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
      .stop { position: sticky; z-index: 1; top: calc(var(--header-height, 56px) + 8px); bottom: 8px; display: grid; gap: 8px; border-radius: 10px; background: var(--paper); }
      .stop .button { min-height: 56px; border: 0; background: #c62828; color: #fff; font-size: 1.25rem; font-weight: 700; }
      form { display: grid; gap: 10px; padding: 12px; border: 2px solid var(--accent); border-radius: 10px; }
    `,
  ];
}
