/** The pieces of a generated dashboard. */

import type { CardConfig, Hass } from "../homeassistant";
import { Locale } from "../locale/locale";
import { type Device, type Part, type Point, pointOf } from "../plant/device";

export const COLUMNS = 3;

export interface Section {
  type: "grid";
  cards: CardConfig[];
  column_span: number;
  row_span?: number;
}

/** Makes Home Assistant's own cards, leaving out entities that are disabled or hidden. */
export class Builder {
  readonly locale: Locale;

  constructor(private readonly hass: Hass) {
    this.locale = new Locale(hass);
  }

  tiles(part: Part, keys: string[]): CardConfig[] {
    return this.points(part, keys).map((point) => ({ type: "tile", ...this.entity(point) }));
  }

  /** Until a line's load has been measured, its counts are those of the start, and are hidden. */
  counts(line: Part, keys: string[]): CardConfig[] {
    const entity = pointOf(line, "load")?.entity_id;
    const visibility = entity ? [{ condition: "state", entity, state_not: "unknown" }] : [];
    return this.tiles(line, keys).map((tile) => ({ ...tile, visibility }));
  }

  /** No list has a header toggle. */
  list(device: Device, keys: string[], part: Part = device): CardConfig[] {
    const entities = this.points(part, keys).map((point) => ({
      ...this.entity(point),
      ...rowOptions(device, point),
    }));
    return entities.length ? [{ type: "entities", show_header_toggle: false, entities }] : [];
  }

  /** Says why a device on a listening line has no controls. */
  listening({ listening }: Device): CardConfig[] {
    const words = [this.locale.text("listening"), this.locale.text("listening.settings")];
    return listening ? [{ type: "markdown", content: words.join(". ") }] : [];
  }

  history(part: Part, key: string): CardConfig[] {
    const entities = this.points(part, [key]).map((point) => this.entity(point));
    if (entities.length === 0) return [];
    const graph = {
      entities,
      hours_to_show: 24,
      show_names: false,
      grid_options: { columns: "full" },
    };
    return [heading(this.locale.word("history", key)), { type: "history-graph", ...graph }];
  }

  consumption(meter: Device): CardConfig[] {
    const entity = meter.statistic_id ?? pointOf(meter, "volume")?.entity_id;
    if (!entity) return [];
    return [
      {
        type: "statistics-graph",
        entities: [{ entity, name: meter.name }],
        chart_type: "bar",
        period: "day",
        stat_types: ["change"],
        days_to_show: 30,
        hide_legend: true,
        grid_options: { columns: "full", rows: 7 },
      },
    ];
  }

  private points(part: Part, keys: string[]): Point[] {
    return keys.flatMap((key) => {
      const point = pointOf(part, key);
      return point?.entity_id && !this.hass.entities[point.entity_id]?.hidden ? [point] : [];
    });
  }

  /** Entities' own names are too long for a tile, and repeat its heading. */
  private entity({ entity_id, key, label, name }: Point): { entity?: string; name: string } {
    return { entity: entity_id, name: label === "custom" ? name : this.locale.word("name", key) };
  }
}

/** A risky entity changes only in its own dialog. One that cannot be written opens none. */
function rowOptions({ listening }: Device, { writable, local, risky }: Point): object {
  const valueOnly = { type: "simple-entity" };
  if (listening && writable && !local) return { ...valueOnly, tap_action: { action: "none" } };
  return risky ? valueOnly : {};
}

export function section(cards: CardConfig[], column_span = 1): Section {
  return { type: "grid", cards, column_span };
}

export function heading(text: string): CardConfig {
  return { type: "heading", heading: text };
}

export function subtitle(text: string): CardConfig {
  return { ...heading(text), heading_style: "subtitle" };
}

export function ours(card: string, { device_id }: Part, options = {}): CardConfig {
  return { type: `custom:rs485-${card}-card`, device_id, ...options };
}
