/** Cards act through Home Assistant's actions, so its permissions and its logbook apply. */

import type { Failure, Hass } from "../homeassistant";

type Data = Record<string, unknown>;

/** Runs an action. Resolves to the reason why it failed, in the user's language, if it did. */
export async function perform(
  hass: Hass,
  action: string,
  target: Data,
  data: Data = {},
): Promise<string | undefined> {
  try {
    await hass.callWS(request(action, target, data));
    return undefined;
  } catch (failure) {
    return explain(hass, failure as Failure);
  }
}

/** Runs an action for its response data. */
export async function ask<Response>(
  hass: Hass,
  action: string,
  target: Data,
  data: Data,
): Promise<Response> {
  const call = { ...request(action, target, data), return_response: true };
  return (await hass.callWS<{ response: Response }>(call)).response;
}

function request(action: string, target: Data, data: Data) {
  const [domain, service] = action.split(".");
  return { type: "call_service", domain, service, target, service_data: data };
}

async function explain(hass: Hass, failure: Failure): Promise<string> {
  const { translation_domain: domain, translation_key: key } = failure;
  const localize = domain
    ? await hass.loadBackendTranslation("exceptions", domain).catch(() => undefined)
    : undefined;
  const phrase = `component.${domain}.exceptions.${key}.message`;
  return (
    localize?.(phrase, failure.translation_placeholders) ||
    failure.message ||
    hass.localize("ui.notification_toast.connection_lost")
  );
}
