/** An entity's past, from Home Assistant's recorder. */

import type { Hass } from "../homeassistant";

/** A time in milliseconds, and the value from then on. Null while there was none. */
export type Sample = [time: number, value: number | null];

export async function historyOf(hass: Hass, entityId: string, since: number): Promise<Sample[]> {
  const states = await hass.callWS<Record<string, { s: string; lu: number }[] | undefined>>({
    type: "history/history_during_period",
    start_time: new Date(since).toISOString(),
    entity_ids: [entityId],
    minimal_response: true,
    no_attributes: true,
  });
  return (states[entityId] ?? []).map(({ s: state, lu: seconds }) => {
    const value = Number.parseFloat(state);
    return [Math.max(since, seconds * 1000), Number.isFinite(value) ? value : null];
  });
}
