import {
  mdiAlert,
  mdiAlertCircleOutline,
  mdiEarHearing,
  mdiLanDisconnect,
  mdiPowerPlugOff,
} from "@mdi/js";
import { html, nothing, type TemplateResult } from "lit";
import { icon } from "../drawings/icon";
import type { FormField, Hass } from "../homeassistant";
import type { Phrase } from "../locale/en";
import { faultOf, type Trouble, troublesOf } from "../locale/troubles";
import { type Device, isDescribed, lastReading, type Model } from "../plant/device";
import { listDevices } from "../plant/feed";
import { type Content, PlantCard, type PlantConfig } from "./plant-card";

/** The frame around one device's readings, which says so plainly when they are not live. */
export abstract class DeviceCard<
  Config extends PlantConfig = PlantConfig,
> extends PlantCard<Config> {
  /** The model that the card shows. */
  static model: Model;
  /** What the editor starts with. */
  static defaults = {};

  static async getStubConfig(hass: Hass): Promise<PlantConfig> {
    // biome-ignore lint/complexity/noThisInStatic: each card's class has its own
    const { model, defaults } = this;
    const first = (await listDevices(hass)).find((device) => device.model === model);
    return { device_id: first?.device_id ?? undefined, ...defaults };
  }

  protected abstract readings(device: Device): Content;

  protected get device(): Device | undefined {
    const { model } = this.constructor as typeof DeviceCard;
    if (!this.config.device_id) return undefined;
    return this.feed.devices?.find((device) => device.model === model);
  }

  protected heading(device: Device): string {
    return device.name;
  }

  /** Stands beside the heading. */
  protected aside(_device: Device): Content {
    return nothing;
  }

  /** Stands below the readings, is never greyed out, and shows even with no device. */
  protected controls(): Content {
    return nothing;
  }

  protected override render(): TemplateResult {
    const { device } = this;
    const heading = this.config.title || (device && this.heading(device));
    return html`
      <ha-card class=${device && device.status !== "live" ? "dead" : ""}>
        ${heading ? html`<header><h2>${heading}</h2>${device && this.aside(device)}</header>` : nothing}
        ${
          device
            ? html`${this.outage(device)}<div class="readings">${isDescribed(device) ? this.readings(device) : nothing}</div>`
            : html`<p class="notice">${this.absence()}</p>`
        }
        ${this.controls()}
      </ha-card>
    `;
  }

  /** Stands at the head of the readings. */
  protected alarms(
    device: Device,
    troubles: Trouble[] = troublesOf(device, device, this.locale, this.hass),
  ): Content {
    const chips = troubles.map((trouble) => alarmChip(this.summaryOf(trouble)));
    return html`
      ${chips.length ? html`<p class="chips" role="alert">${chips}</p>` : nothing}
      ${this.fault(device)}
    `;
  }

  protected fault(device: Device): Content {
    const fault = faultOf(device, this.locale);
    if (!fault) return nothing;
    return html`
      <p class="notice fault">
        ${icon(mdiAlertCircleOutline)}<span><b>${fault.what}</b><small>${fault.detail}</small></span>
      </p>
    `;
  }

  protected summaryOf({ what, held }: Trouble): string {
    return held ? this.locale.text("alarms.held_name", { what }) : what;
  }

  /** Stands in for the controls of a device to which nothing can be sent. */
  protected listening(consequence: Phrase): TemplateResult {
    return html`
      <p class="notice listening">
        ${icon(mdiEarHearing)}
        <span><b>${this.locale.text("listening")}</b><small>${this.locale.text(consequence)}</small></span>
      </p>
    `;
  }

  private outage(device: Device): Content {
    if (device.status === "live") return nothing;
    const time = lastReading(device);
    const since = time && this.locale.text("last_reading", { time: this.locale.time(time) });
    const isDisabled = device.status === "disabled";
    return html`
      <p class="notice ${isDisabled ? "disabled" : "outage"}" role="status">
        ${icon(isDisabled ? mdiPowerPlugOff : mdiLanDisconnect)}
        <span><b>${this.locale.text(`status.${device.status}`)}</b><small>${since}</small></span>
      </p>
    `;
  }

  private absence(): string {
    if (!this.config.device_id) return this.locale.text("choose_device");
    return this.locale.text(this.feed.devices ? "no_device" : "waiting");
  }
}

export function alarmChip(text: string): TemplateResult {
  return html`<span class="chip alarm">${icon(mdiAlert)}${text}</span>`;
}

export function alarmNotice(text?: string): Content {
  return text
    ? html`<p class="notice alarm" role="alert">${icon(mdiAlert)}<b>${text}</b></p>`
    : nothing;
}

/** The editor's field for a device of one of these models. */
export function deviceField(...models: string[]): FormField {
  const filter = models.map((model_id) => ({ integration: "rs485_bridge", model_id }));
  return { name: "device_id", required: true, selector: { device: { filter } } };
}
