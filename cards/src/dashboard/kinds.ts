/** Each model's place on the generated dashboard. */

import { siloDetails } from "../cards/silo-card";
import { placeOf } from "../locale/troubles";
import type { Device, Model, Part, Point } from "../plant/device";
import { type Silo, silosOf } from "../plant/silo";
import { type Builder, COLUMNS, heading, ours, type Section, section, subtitle } from "./builder";

/** With more of one model, the overview shows their main figures instead of their cards. */
const MOST_CARDS = 2;
const MOST_SILO_TILES = 12;
const MOST_FIGURES = 4;
const SILO_LIST = { type: "custom:rs485-silo-list-card", silo_views: true };

type Sections = (devices: Device[], build: Builder) => Section[];

export interface Kind {
  model: Model;
  path: "tanks" | "water" | "silos" | "loaders" | "taps" | "devices" | "lines";
  icon: string;
  overview: Sections;
  view: Sections;
}

export const KINDS: Kind[] = [
  {
    model: "buk01",
    path: "tanks",
    icon: "mdi:storage-tank",
    overview: each((farm) => [
      section([ours("tank", farm, { size: "small" })], columnsFor(farm.parts.length)),
    ]),
    view: each((farm) => [section([ours("tank", farm)], COLUMNS)]),
  },
  {
    model: "bar",
    path: "water",
    icon: "mdi:water",
    overview: figures(() => ["flow", "consumption_today", "consumption_yesterday", "volume"]),
    view: each((meter, build) => [
      section([
        heading(meter.name),
        ...build.tiles(meter, ["flow", "volume", "consumption_today", "consumption_yesterday"]),
        ...build.tiles(meter, ["night_flow", "leak_alarm"]),
        ...build.history(meter, "flow"),
      ]),
      section([heading(build.locale.text("view.daily")), ...build.consumption(meter)], 2),
    ]),
  },
  {
    model: "ukt12",
    path: "silos",
    icon: "mdi:silo",
    overview(units) {
      const silos = units.flatMap(silosOf);
      if (silos.length > MOST_CARDS)
        return [section([{ ...SILO_LIST, most: MOST_SILO_TILES }], COLUMNS)];
      return silos.map((silo) => ({
        ...section([{ ...siloDetails(silo), trend: false }]),
        row_span: 2,
      }));
    },
    view(units, build) {
      const silos = units.flatMap(silosOf);
      if (silos.length > MOST_CARDS) return [section([SILO_LIST], COLUMNS)];
      return silos.flatMap((silo) => siloSections(silo, build));
    },
  },
  {
    model: "buz",
    path: "loaders",
    icon: "mdi:tray-arrow-down",
    overview: each((loader) => [section([ours("loader", loader)])]),
    view: each((loader, build) => [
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
    ]),
  },
  {
    model: "up8514",
    path: "taps",
    icon: "mdi:transmission-tower",
    overview: (taps, build) =>
      taps.length > MOST_CARDS
        ? figures(() => ["position", "tap_changes_day"])(taps, build)
        : taps.map((tap) => section([ours("tap", tap)])),
    view: each((tap, build) => [
      section([ours("tap", tap, { changes: 10 })], 2),
      section([
        ...build.history(tap, "position"),
        ...build.list(tap, ["low_limit", "high_limit", "hunting_limit"]),
        ...build.listening(tap),
      ]),
    ]),
  },
  {
    model: "modbus",
    path: "devices",
    icon: "mdi:chip",
    overview: figures((device) => described(device, isReading).slice(0, MOST_FIGURES)),
    view: each((device, build) => {
      const controls = build.list(
        device,
        described(device, (point) => !isReading(point)),
      );
      const title = subtitle(build.locale.text("view.settings"));
      return [
        section([
          heading(device.name),
          ...build.list(device, described(device, isReading)),
          ...(controls.length ? [title, ...controls] : []),
          ...build.listening(device),
        ]),
      ];
    }),
  },
  {
    model: "bridge",
    path: "lines",
    icon: "mdi:lan",
    overview: () => [],
    view: each((bridge, build) => [
      ...bridge.parts.flatMap((line) => [
        section([
          heading(`${placeOf(bridge, line, build.locale)} · ${bridge.name}`),
          ...build.tiles(line, ["connected", "diagnosis", "load"]),
          ...build.counts(line, ["exchanges", "errors", "late_polls"]),
        ]),
        section(build.history(line, "load"), 2),
      ]),
      section([heading(bridge.name), ...build.tiles(bridge, ["storage_alarm"])]),
    ]),
  },
];

/** One silo in full. Cables that are in no silo have no history but their own. */
export function siloSections(silo: Silo, build: Builder): Section[] {
  const { unit, owner, isRest } = silo;
  const limits = (part: Part) => build.list(unit, ["temperature_limit", "rise_limit"], part);
  // The unit's limits cover all its silos, so they can raise an alarm in this one too.
  const ofUnit = owner === unit ? [] : limits(unit);
  const title = subtitle(build.locale.text("view.whole_unit", { unit: unit.name }));
  return [
    section([siloDetails(silo)], COLUMNS),
    section(isRest ? [] : build.history(owner, "maximum"), 2),
    section([...limits(owner), ...(ofUnit.length ? [title, ...ofUnit] : [])]),
  ];
}

function each(sections: (device: Device, build: Builder) => Section[]): Sections {
  return (devices, build) => devices.flatMap((device) => sections(device, build));
}

function figures(keys: (device: Device) => string[]): Sections {
  return each((device, build) => {
    const tiles = build.tiles(device, keys(device));
    return tiles.length ? [section([heading(device.name), ...tiles])] : [];
  });
}

/** The keys of the points that a user has described, in the order of the description. */
function described({ points }: Device, wanted: (point: Point) => boolean): string[] {
  return points.filter((point) => point.label === "custom" && wanted(point)).map(({ key }) => key);
}

function isReading({ writable }: Point): boolean {
  return !writable;
}

function columnsFor(smallTanks: number): number {
  if (smallTanks <= 2) return 1;
  return smallTanks <= 8 ? 2 : COLUMNS;
}
