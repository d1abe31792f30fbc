/** Builds a dashboard from whatever devices exist. */

import type { Hass } from "../homeassistant";
import { pageText } from "../locale/locale";
import { siloName } from "../locale/silo-troubles";
import { Census } from "../plant/census";
import { silosOf, viewOf } from "../plant/silo";
import { Builder, COLUMNS, type Section, section } from "./builder";
import { KINDS, type Kind, siloSections } from "./kinds";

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

    const tab = (path: Kind["path"] | "overview", icon: string, sections: Section[]) => ({
      ...view(path, build.locale.text(`view.${path}`), sections),
      icon,
      show_icon_and_title: true,
    });
    const overview = [
      section([{ type: "custom:rs485-alarm-card", silo_views: true }], COLUMNS),
      ...present.flatMap(({ kind, devices }) => kind.overview(devices, build)),
    ];
    const silos = devices.filter(({ model }) => model === "ukt12").flatMap(silosOf);
    return {
      views: [
        tab("overview", "mdi:factory", overview),
        ...present.map(({ kind, devices }) => tab(kind.path, kind.icon, kind.view(devices, build))),
        ...silos.map((silo) => ({
          ...view(viewOf(silo), siloName(silo, build.locale), siloSections(silo, build)),
          subview: true,
        })),
      ],
    };
  }
}

function view(path: string, title: string, sections: Section[]): object {
  const filled = sections.filter(({ cards }) => cards.length > 0);
  return { type: "sections", title, path, max_columns: COLUMNS, sections: filled };
}
