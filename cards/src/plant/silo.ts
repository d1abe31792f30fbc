/** A УКТ-12's sensors, placed as they hang in the silo. */

import { type Device, numberOf, type Part } from "./device";

export interface Sensor {
  cable: Part;
  number: number;
  /** In metres below the cable's top sensor. */
  depth: number;
  temperature: number | null;
  rise: number | null;
  failed: boolean;
}

/** The sensors of each cable, from the top down. */
export function hangingSensors(device: Device): Sensor[][] {
  const { sensor_spacing = 1, first_sensor = "top" } = device.layout;
  return device.parts.map((cable) => {
    const count = cable.points.filter(({ label }) => label === "temperature_n").length;
    return Array.from({ length: count }, (_, row) => {
      const number = first_sensor === "top" ? row + 1 : count - row;
      return {
        cable,
        number,
        depth: row * sensor_spacing,
        temperature: numberOf(cable, `temperature_${number}`),
        rise: numberOf(cable, `rise_${number}`),
        failed: cable.state[`temperature_${number}`] === null,
      };
    });
  });
}

export function highest(sensors: Sensor[], measure: "temperature" | "rise"): Sensor | undefined {
  const known = sensors.filter((sensor) => sensor[measure] !== null);
  const top = Math.max(...known.map((sensor) => Number(sensor[measure])));
  return known.find((sensor) => sensor[measure] === top);
}
