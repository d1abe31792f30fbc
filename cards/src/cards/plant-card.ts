import { LitElement, type nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import type { ConfigForm, FormField, Hass } from "../homeassistant";
import type { Phrase } from "../locale/en";
import { Locale, pageText } from "../locale/locale";
import { Unit } from "../locale/units";
import type { JournalEvent, Part } from "../plant/device";
import { Feed } from "../plant/feed";

export type Content = TemplateResult | typeof nothing;

export interface PlantConfig {
  device_id?: string;
  title?: string;
  /** Whether the dashboard has a view for each silo, as the generated one does. */
  silo_views?: boolean;
}

/** A card that follows the plant: its subscription, its language and its units. */
export abstract class PlantCard<Config extends PlantConfig = PlantConfig> extends LitElement {
  @state() protected config!: Config;
  protected locale!: Locale;
  protected readonly feed = new Feed(this, {
    resumed: () => this.resumed(),
    event: (event) => this.journalled(event),
  });
  private latest?: Hass;

  get hass(): Hass {
    return this.latest as Hass;
  }

  /** Set anew for each change of any entity, of which few concern a card. */
  set hass(hass: Hass) {
    const before = this.latest;
    this.latest = hass;
    const members = ["connection", "locale", "config", "themes", "entities", "localize"] as const;
    if (members.some((member) => hass[member] !== before?.[member])) {
      this.locale = new Locale(hass);
      this.requestUpdate();
    }
  }

  setConfig(config: Config): void {
    this.config = config;
  }

  getCardSize(): number {
    return Math.max(2, Math.ceil(this.offsetHeight / 50));
  }

  getGridOptions(): Record<string, number | string> {
    return { columns: "full", min_columns: 9 };
  }

  protected override shouldUpdate(): boolean {
    return this.latest !== undefined && this.config !== undefined;
  }

  protected override willUpdate(): void {
    this.feed.follow(this.hass.connection, this.config.device_id);
  }

  /** The feed has begun, or goes on after a gap in which events may have been missed. */
  protected resumed(): void {}

  protected journalled(_event: JournalEvent): void {}

  /** The unit in which this user reads a point. */
  protected unit(part: Part, key: string, decimals?: number): Unit {
    return Unit.of(this.hass, part, key, decimals);
  }
}

/** A visual editor, which Home Assistant draws from these fields and a title. */
export function editor(...fields: FormField[]): ConfigForm {
  return {
    schema: [...fields, { name: "title", selector: { text: {} } }],
    computeLabel: ({ name }) => pageText(`editor.${name}` as Phrase),
  };
}
