/**
 * The devices that a dashboard is built from. After a restart, Home Assistant has them in its
 * registry well before the bridge has described them, and no registry changes when it does.
 */

import type { Entity, Hass } from "../homeassistant";
import { type Device, isDescribed } from "./device";
import { listDevices } from "./feed";

export class Census {
  private readonly known = new Map<string, Device>();
  /** The entities of devices that were still to be described, with their states at that time. */
  private awaited: [string, Entity | undefined][] = [];

  async take(hass: Hass): Promise<Device[]> {
    // Early in a start, the integration is not there to ask.
    const listed = await listDevices(hass).catch((): Device[] => []);
    const described = listed.filter(isDescribed);
    for (const device of listed) {
      const id = device.device_id;
      if (id && (isDescribed(device) || !this.known.has(id))) this.known.set(id, device);
    }
    for (const id of this.known.keys()) {
      if (hass.devices[id]?.disabled_by !== null) this.known.delete(id);
    }

    const heard = new Set(
      described.flatMap((device) => [device, ...device.parts].map((part) => part.device_id)),
    );
    this.awaited = Object.entries(hass.entities)
      .filter(([, entity]) => entity?.platform === "rs485_bridge" && !heard.has(entity.device_id))
      .map(([id]) => [id, hass.states[id]]);
    return [...this.known.values()];
  }

  /** Whether a device that was missing has shown a sign of life. */
  outdated(hass: Hass): boolean {
    return this.awaited.some(([id, state]) => hass.states[id] !== state);
  }
}
