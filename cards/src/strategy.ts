/** Builds a dashboard from whatever devices exist. */

import type { CardConfig, Hass } from "./homeassistant";
import { Locale, pageText } from "./locale/locale";
import { placeOf } from "./locale/troubles";
import { Census } from "./plant/census";
import { type Device, type Model, type Part, pointOf } from "./plant/device";

const COLUMNS = 3;
/** With more of one model, the overview shows their main figures instead of their cards. */
const MOST_CARDS = 2;

interface Section {
  type: "grid";
  cards: CardConfig[];
  column_span: number;
  row_span?: number;
}

/** One model's place on the dashboard. */
interface Kind {
  model: Model;
  path: "tanks" | "water" | "silos" | "loaders" | "taps" | "lines";
  icon: string;
  /** Keys for the overview, where there is no card or no room for it. */
  figures?: string[];
  card?(device: Device): Section;
  view(device: Device, build: Builder): Section[];
}

const KINDS: Kind[] = [
  {
    model: "buk01",
    path: "tanks",
    icon: "mdi:storage-tank",
    card: (farm) => section([ours("tank", farm, { size: "small" })], columnsFor(farm.parts.length)),
    view: (farm) => [section([ours("tank", farm)], COLUMNS)],
  },
  {
    model: "bar",
    path: "water",
    icon: "mdi:water",
    figures: ["flow", "consumption_today", "consumption_yesterday", "volume"],
    view: (meter, build) => [
      section([
        heading(meter.name),
        ...build.tiles(meter, ["flow", "volume", "consumption_today", "consumption_yesterday"]),
        ...build.tiles(meter, ["night_flow", "leak_alarm"]),
        ...build.history(meter, "flow"),
      ]),
      section([heading(build.locale.text("view.daily")), ...build.consumption(meter)], 2),
    ],
  },
  {
    model: "ukt12",
    path: "silos",
    icon: "mdi:silo",
    figures: ["maximum", "rise"],
    card: (silo) => ({ ...section([ours("silo", silo)]), row_span: 2 }),
    view: (silo, build) => [
      section([ours("silo", silo)], 2),
      section([
        ...build.history(silo, "maximum"),
        ...build.list(silo, ["temperature_limit", "rise_limit"]),
      ]),
    ],
  },
  {
    model: "buz",
    path: "loaders",
    icon: "mdi:tray-arrow-down",
    card: (loader) => section([ours("loader", loader)]),
    view: (loader, build) => [
      section([ours("loader", loader)]),
      section([
        ...build.history(loader, "activity"),
        ...build.list(loader, [
          "cycles",
          "last_cycle_duration",
          "speed_1",
          "speed_2",
          "oscillation_speed",
        ]),
      ]),
    ],
  },
  {
    model: "up8514",
    path: "taps",
    icon: "mdi:transmission-tower",
    figures: ["position", "tap_changes_day"],
    card: (tap) => section([ours("tap", tap)]),
    view: (tap, build) => [
      section([ours("tap", tap, { changes: 10 })], 2),
      section([
        ...build.history(tap, "position"),
        ...build.list(tap, ["low_limit", "high_limit", "hunting_limit"]),
      ]),
    ],
  },
  {
    model: "bridge",
    path: "lines",
    icon: "mdi:lan",
    view: (bridge, build) =>
      bridge.parts.flatMap((line) => [
        section([
          heading(`${placeOf(bridge, line, build.locale)} · ${bridge.name}`),
          ...build.tiles(line, [
            "connected",
            "diagnosis",
            "load",
            "exchanges",
            "errors",
            "late_polls",
          ]),
        ]),
        section(build.history(line, "load"), 2),
      ]),
  },
];

const census = new Census();

export class DashboardStrategy extends HTMLElement {
  static noEditor = true;

  static getCreateSuggestions(): { title: string; icon: string } {
    return { title: pageText("view.plant"), icon: "mdi:factory" };
  }

  static shouldRegenerate(_config: unknown, before: Hass, now: Hass): boolean {
    const members = ["devices", "entities", "locale"] as const;
    return members.some((member) => before[member] !== now[member]) || census.outdated(now);
  }

  static async generate(_config: unknown, hass: Hass): Promise<{ views: object[] }> {
    const build = new Builder(hass);
    const devices = await census.take(hass);
    const present = KINDS.map((kind) => ({
      kind,
      devices: devices.filter(({ model }) => model === kind.model),
    })).filter(({ devices }) => devices.length > 0);

    const view = (path: Kind["path"] | "overview", icon: string, sections: Section[]) => ({
      type: "sections",
      title: build.locale.text(`view.${path}`),
      path,
      icon,
      show_icon_and_title: true,
      max_columns: COLUMNS,
      sections: sections.filter(({ cards }) => cards.length > 0),
    });
    const overview = [
      section([{ type: "custom:rs485-alarm-card" }], COLUMNS),
      ...present.flatMap(({ kind, devices }) => build.summaries(kind, devices)),
    ];
    return {
      views: [
        view("overview", "mdi:factory", overview),
        ...present.map(({ kind, devices }) =>
          view(
            kind.path,
            kind.icon,
            devices.flatMap((device) => kind.view(device, build)),
          ),
        ),
      ],
    };
  }
}

/** Makes Home Assistant's own cards, leaving out entities that are disabled or hidden. */
class Builder {
  readonly locale: Locale;

  constructor(private readonly hass: Hass) {
    this.locale = new Locale(hass);
  }

  summaries({ card, figures }: Kind, devices: Device[]): Section[] {
    if (card && (!figures || devices.length <= MOST_CARDS)) return devices.map(card);
    if (!figures) return [];
    return devices.map((device) => section([heading(device.name), ...this.tiles(device, figures)]));
  }

  tiles(part: Part, keys: string[]): CardConfig[] {
    return this.entities(part, keys).map((entity) => ({ type: "tile", ...entity }));
  }

  list(part: Part, keys: string[]): CardConfig[] {
    const entities = this.entities(part, keys);
    return entities.length ? [{ type: "entities", entities }] : [];
  }

  history(part: Part, key: string): CardConfig[] {
    const entities = this.entities(part, [key]);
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

  /** Entities' own names are too long for a tile, and repeat its heading. */
  private entities(part: Part, keys: string[]): { entity: string; name: string }[] {
    return keys.flatMap((key) => {
      const entity = pointOf(part, key)?.entity_id;
      if (!entity || this.hass.entities[entity]?.hidden) return [];
      return [{ entity, name: this.locale.word("name", key) }];
    });
  }
}

function section(cards: CardConfig[], column_span = 1): Section {
  return { type: "grid", cards, column_span };
}

function columnsFor(smallTanks: number): number {
  if (smallTanks <= 2) return 1;
  return smallTanks <= 8 ? 2 : COLUMNS;
}

function heading(text: string): CardConfig {
  return { type: "heading", heading: text };
}

function ours(card: string, { device_id }: Device, options = {}): CardConfig {
  return { type: `custom:rs485-${card}-card`, device_id, ...options };
}
