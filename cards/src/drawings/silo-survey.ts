/** What one drawing of a silo needs, and the words for its sensors. */

import type { Hass } from "../homeassistant";
import type { Locale } from "../locale/locale";
import { sensorName } from "../locale/silo-troubles";
import { Unit } from "../locale/units";
import { isLost, numberOf } from "../plant/device";
import {
  hangingSensors,
  highest,
  KEYS,
  MEASURES,
  type Measure,
  type Sensor,
  type Silo,
} from "../plant/silo";
import { HeatScale } from "./heat-scale";

export interface Survey {
  silo: Silo;
  measure: Measure;
  cables: Sensor[][];
  selected?: Sensor;
  hottest?: Sensor;
  fastest?: Sensor;
  locale: Locale;
  units: Record<Measure | "depth", Unit>;
  limit: number | null;
  scale: HeatScale;
}

export function surveyOf(silo: Silo, measure: Measure, hass: Hass, locale: Locale): Survey {
  const cables = hangingSensors(silo);
  const [hottest, fastest] = MEASURES.map((each) => highest(cables.flat(), each));
  const degrees = Unit.of(hass, silo.owner, "maximum", 1);
  const limit = numberOf(silo.owner, KEYS[measure].limit);
  return {
    silo,
    measure,
    cables,
    hottest,
    fastest: Number(fastest?.rise) > 0 ? fastest : undefined,
    locale,
    units: {
      temperature: degrees,
      rise: degrees.difference,
      depth: Unit.chosen(hass, "m", Number.isInteger(cables[0]?.[1]?.depth ?? 0) ? 0 : 1),
    },
    limit,
    scale: new HeatScale(measure, hass.themes.darkMode, limit),
  };
}

export function positionText(sensor: Sensor, { locale, units }: Survey): string {
  return `${sensorName(sensor, locale)}, ${locale.quantity(sensor.depth, units.depth)}`;
}

export function readingsText(
  sensor: Sensor,
  { locale, silo, units, hottest, fastest }: Survey,
): string {
  const lost = silo.unit.listening ? "silo.cable_unheard" : "silo.cable_lost";
  const absence = sensor.failed && isLost(sensor.cable) ? lost : "silo.sensor_failed";
  const rise = locale.quantity(sensor.rise, units.rise, true);
  const facts = [
    sensor.failed ? locale.text(absence) : locale.quantity(sensor.temperature, units.temperature),
    sensor.rise !== null && locale.text("silo.in_a_day", { rise }),
    sensor === hottest && locale.text("silo.hottest"),
    sensor === fastest && locale.text("silo.fastest"),
  ];
  return facts.filter(Boolean).join(" · ");
}
