/** The part of Home Assistant's frontend that the cards rely on. */

export type Unsubscribe = () => Promise<void>;

export interface Connection {
  readonly connected: boolean;
  subscribeMessage<Message>(
    receive: (message: Message) => void,
    request: { type: string } & Record<string, unknown>,
    options: { resubscribe: boolean },
  ): Promise<Unsubscribe>;
  addEventListener(type: "ready" | "disconnected", listener: () => void): void;
  removeEventListener(type: "ready" | "disconnected", listener: () => void): void;
}

export interface Entity {
  attributes: { unit_of_measurement?: string };
}

export interface Hass {
  connection: Connection;
  states: Record<string, Entity | undefined>;
  entities: Record<string, { platform: string; device_id: string; hidden?: boolean } | undefined>;
  devices: Record<string, { disabled_by: string | null } | undefined>;
  themes: { darkMode: boolean };
  locale: { language: string; number_format: string; time_format: string; time_zone: string };
  config: {
    time_zone: string;
    unit_system: { length: string; temperature: string; volume: string };
  };
  localize(key: string, values?: Record<string, unknown>): string;
  loadBackendTranslation(category: string, integration: string): Promise<Hass["localize"]>;
  callWS<Result>(request: { type: string } & Record<string, unknown>): Promise<Result>;
}

/** What a rejected `callWS` carries. */
export interface Failure {
  message?: string;
  translation_domain?: string;
  translation_key?: string;
  translation_placeholders?: Record<string, string>;
}

export type CardConfig = { type: string } & Record<string, unknown>;

export interface FormField {
  name: string;
  required?: boolean;
  selector: Record<string, unknown>;
}

export interface ConfigForm {
  schema: FormField[];
  computeLabel(field: FormField): string;
}

/** Opens Home Assistant's own dialog for an entity, with its history. */
export function showMoreInfo(from: HTMLElement, entityId: string): void {
  from.dispatchEvent(
    new CustomEvent("hass-more-info", { detail: { entityId }, bubbles: true, composed: true }),
  );
}

/** Opens another view of the dashboard that is on the screen. */
export function openView(path: string): void {
  const dashboard = window.location.pathname.split("/")[1];
  window.history.pushState(null, "", `/${dashboard}/${path}`);
  window.dispatchEvent(new CustomEvent("location-changed", { detail: {} }));
}
