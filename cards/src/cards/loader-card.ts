import {
  mdiArrowLeft,
  mdiArrowLeftRight,
  mdiArrowRight,
  mdiHandBackRight,
  mdiLock,
  mdiLockOpenVariantOutline,
  mdiLockQuestion,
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
import { Question, questionStyles } from "./question";
import { theme } from "./theme";

const MOTIONS = { load: mdiArrowRight, unload: mdiArrowLeft, oscillate: mdiArrowLeftRight };
const ACTIVITIES: Record<string, string> = {
  loading: mdiArrowRight,
  unloading: mdiArrowLeft,
  oscillating: mdiArrowLeftRight,
  manual: mdiHandBackRight,
};

type Motion = keyof typeof MOTIONS;

export class LoaderCard extends DeviceCard {
  static override model = "buz" as const;

  private readonly question = new Question<Motion | "release">(this);
  @state() private failure?: string;
  @state() private waiting?: string;
  private requests = 0;

  static getConfigForm(): ConfigForm {
    return editor(deviceField("buz"));
  }

  protected override willUpdate(): void {
    super.willUpdate();
    if (this.device?.status !== "live" && this.question.subject) this.question.close();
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
    `;
  }

  protected override controls(): Content {
    const { device } = this;
    if (device?.status === "disabled")
      return html`<p class="notice">${this.locale.text("loader.no_commands")}</p>`;
    const buttons = device?.listening ? this.listening("loader.no_commands") : this.buttons();
    return html`${device ? this.interlock(device) : nothing}${buttons}`;
  }

  private buttons(): Content {
    const { device, locale } = this;
    const { subject } = this.question;
    // With no word from the device, Stop is offered all the same.
    if (!this.config.device_id || device?.controllable === false) return nothing;
    if (device?.commands.length && !device.commands.some(({ key }) => key === "stop"))
      return nothing;
    const motion = (key: Motion) => html`
      <button class="button" aria-expanded=${subject === key}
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
      ${device && subject ? this.confirmation(device, subject) : nothing}
    `;
  }

  /** Engaging is offered whenever the interlock is not known to be engaged. */
  private interlock(device: Device): Content {
    const point = pointOf(device, "interlock");
    if (!point) return nothing;
    const engaged = device.status === "live" ? device.state.interlock : null;
    const known = engaged ? "loader.locked" : "loader.unlocked";
    const button = html`
      <button class="button" @click=${() => (engaged ? this.ask("release") : this.setInterlock(device, true))}>
        ${this.locale.text(engaged ? "loader.release" : "loader.engage")}
      </button>
    `;
    const hasEntity = point.lock_entity_id ?? point.entity_id;
    const writable = device.controllable && !device.listening && point.writable && hasEntity;
    const picture = engaged ? mdiLock : mdiLockOpenVariantOutline;
    const isKnown = typeof engaged === "boolean";
    return html`
      <div class="notice interlock ${engaged ? "engaged" : ""}">
        ${icon(isKnown ? picture : mdiLockQuestion)}
        <b>${this.locale.text(isKnown ? known : "loader.lock_unknown")}</b>
        ${writable ? button : nothing}
      </div>
    `;
  }

  private confirmation(device: Device, question: Motion | "release"): TemplateResult {
    const { locale } = this;
    const speeds = device.commands.find(({ key }) => key === question)?.arguments ?? [];
    const speed = ({ key, min, max }: Point) => html`
      <label>
        <small>${locale.word("name", key)}</small>
        <input name=${key} type="number" min=${min ?? 1} max=${max ?? 255}
          placeholder=${numberOf(device, key === "speed" ? "oscillation_speed" : key) ?? ""} />
      </label>
    `;
    const words = {
      question: locale.text(`loader.ask.${question}`),
      consequence: locale.text(question === "release" ? "loader.may_move" : "loader.will_move"),
      fields: speeds.length ? html`<div class="fields">${speeds.map(speed)}</div>` : nothing,
    };
    return this.question.form(locale, words, (fields) => this.confirm(fields, device, question));
  }

  private ask(question: Motion | "release"): void {
    this.failure = undefined;
    void this.question.ask(question);
  }

  private confirm(fields: FormData, device: Device, question: Motion | "release"): Promise<void> {
    this.renderRoot.querySelector<HTMLElement>(".stop button")?.focus();
    if (question === "release") return this.setInterlock(device, false);
    const typed = [...fields].filter(([, text]) => text);
    return this.run(
      `rs485_bridge.${question}`,
      Object.fromEntries(typed.map(([key, text]) => [key, Number(text)])),
    );
  }

  /** Through the lock, or through the switch where a user has disabled the lock. */
  private setInterlock(device: Device, engaged: boolean): Promise<void> {
    const { lock_entity_id: lock, entity_id: toggle } = pointOf(device, "interlock") ?? {};
    const [engage, release] = lock
      ? ["lock.lock", "lock.unlock"]
      : ["switch.turn_on", "switch.turn_off"];
    return this.run(engaged ? engage : release, {}, { entity_id: lock ?? toggle });
  }

  private async run(
    action: string,
    data = {},
    target: Record<string, unknown> = { device_id: this.config.device_id },
  ): Promise<void> {
    const request = ++this.requests;
    this.question.close();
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
    questionStyles,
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
    `,
  ];
}
