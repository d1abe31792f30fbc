/** Keeps a card's devices current, through restarts of Home Assistant and lost connections. */

import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Connection, Hass, Unsubscribe } from "../homeassistant";
import type { Device, JournalEvent, Part, Status } from "./device";

type Message =
  | { devices: Device[]; unloaded: number }
  | { uid: string; status: Status }
  | { uid: string; part: string | null; state: Part["state"] }
  | { uid: string; event: JournalEvent };

const RETRY_MS = 2000;

/** Every device that the user may see, once. */
export function listDevices(hass: Hass): Promise<Device[]> {
  return hass.callWS({ type: "rs485_bridge/devices" });
}

export class Feed implements ReactiveController {
  /** Undefined until Home Assistant has answered. */
  devices?: Device[];
  /** How many bridges Home Assistant has failed to load, or has yet to. Their devices are missing. */
  unloadedBridges = 0;

  private connection?: Connection;
  private deviceId?: string;
  private subscription?: Promise<Unsubscribe | undefined>;
  private retry?: number;

  constructor(
    private readonly host: ReactiveControllerHost & HTMLElement,
    private readonly listener: { resumed?(): void; event?(event: JournalEvent): void } = {},
  ) {
    host.addController(this);
  }

  /** Follows one device, or with no id all of them. */
  follow(connection: Connection, deviceId?: string): void {
    if (!this.host.isConnected) return;
    if (connection === this.connection && deviceId === this.deviceId) return;
    this.hostDisconnected();
    if (deviceId !== this.deviceId) this.devices = undefined;
    this.connection = connection;
    this.deviceId = deviceId;
    connection.addEventListener("ready", this.subscribe);
    connection.addEventListener("disconnected", this.lost);
    if (!connection.connected) this.lost();
    this.subscribe();
  }

  hostConnected(): void {
    this.host.requestUpdate();
  }

  hostDisconnected(): void {
    this.connection?.removeEventListener("ready", this.subscribe);
    this.connection?.removeEventListener("disconnected", this.lost);
    // An error here means that the socket has closed, and the subscription with it.
    this.subscription?.then((unsubscribe) => unsubscribe?.()).catch(() => undefined);
    this.connection = undefined;
    // Home Assistant keeps the cards of a view that was left, and shows them again as they were.
    this.pause("updating");
  }

  private readonly subscribe = (): void => {
    if (this.subscription || !this.connection?.connected) return;
    const subscription: Promise<Unsubscribe | undefined> = this.connection
      .subscribeMessage<Message>(
        (message) => this.subscription === subscription && this.receive(message),
        { type: "rs485_bridge/subscribe", device_id: this.deviceId },
        { resubscribe: false },
      )
      .catch(() => {
        // After a restart, Home Assistant answers before it has loaded the integration.
        if (this.subscription !== subscription) return undefined;
        this.subscription = undefined;
        this.retry = window.setTimeout(this.subscribe, RETRY_MS);
        return undefined;
      });
    this.subscription = subscription;
  };

  private readonly lost = (): void => this.pause("disconnected");

  private pause(status: Status): void {
    window.clearTimeout(this.retry);
    this.subscription = undefined;
    this.mark(status);
  }

  private mark(status: Status): void {
    for (const device of this.devices ?? []) device.status = status;
    this.host.requestUpdate();
  }

  private receive(message: Message): void {
    this.host.requestUpdate();
    if ("devices" in message) {
      this.unloadedBridges = message.unloaded;
      if (message.devices.length === 0 && this.devices?.length) {
        this.mark("unloaded");
      } else {
        this.devices = message.devices;
        this.listener.resumed?.();
      }
      return;
    }
    const device = this.devices?.find(({ uid }) => uid === message.uid);
    if (!device) return;
    if ("status" in message) {
      device.status = message.status;
      if (device.status === "live") this.listener.resumed?.();
    } else if ("event" in message) {
      this.listener.event?.(message.event);
    } else {
      const part = message.part ? device.parts.find(({ id }) => id === message.part) : device;
      if (part) part.state = message.state;
    }
  }
}
