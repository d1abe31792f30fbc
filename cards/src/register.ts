/** Defines the elements, and offers them in Home Assistant's pickers. */

import { AlarmCard } from "./cards/alarm-card";
import { LoaderCard } from "./cards/loader-card";
import { SensorTrend } from "./cards/sensor-trend";
import { SetpointList } from "./cards/setpoint-list";
import { SiloCard } from "./cards/silo-card";
import { SiloListCard } from "./cards/silo-list-card";
import { TankCard } from "./cards/tank-card";
import { TapCard } from "./cards/tap-card";
import { DashboardStrategy } from "./dashboard/strategy";
import { pageText } from "./locale/locale";

declare global {
  interface Window {
    customCards?: object[];
    customStrategies?: object[];
  }
}

const CARDS = {
  silo: SiloCard,
  "silo-list": SiloListCard,
  tank: TankCard,
  loader: LoaderCard,
  tap: TapCard,
  alarm: AlarmCard,
};

/** The words are read when a picker opens, by which time the user's language is known. */
function offer(subject: keyof typeof CARDS | "dashboard", members: object): object {
  return {
    ...members,
    get name() {
      return pageText(`picker.${subject}`);
    },
    get description() {
      return pageText(`picker.${subject}.about`);
    },
  };
}

// After an update of the integration, an open page is handed the new bundle beside the old one.
if (!customElements.get("rs485-setpoint-list")) {
  window.customCards ??= [];
  window.customStrategies ??= [];
  customElements.define("rs485-setpoint-list", SetpointList);
  customElements.define("rs485-sensor-trend", SensorTrend);
  for (const subject of Object.keys(CARDS) as (keyof typeof CARDS)[]) {
    const type = `rs485-${subject}-card`;
    customElements.define(type, CARDS[subject]);
    window.customCards.push(offer(subject, { type, preview: true }));
  }
  customElements.define("ll-strategy-dashboard-rs485-bridge", DashboardStrategy);
  window.customStrategies.push(
    offer("dashboard", { type: "rs485-bridge", strategyType: "dashboard" }),
  );
}
