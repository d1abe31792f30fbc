/** The bridge words a device's faults in English. These are the Russian for its phrases. */

import type { Locale } from "./locale";

const RUSSIAN: [RegExp, string][] = [
  [/^Cable (\d+):/, "Подвеска $1:"],
  [/^Tank (\d+):/, "Резервуар $1:"],
  [/: missing$/, ": пропадание"],
  [/no reading from (\d+) sensors$/, "нет показаний датчиков: $1"],
  [/no reading of /, "нет показаний: "],
  [/Temperature (\d+)/g, "датчик $1"],
  [/^and (\d+) more$/, "и ещё $1"],
];

/** A phrase that is not known here stays as the bridge wrote it. */
export function faultsIn(locale: Locale, faults: string): string {
  if (!locale.isRussian) return faults;
  const translated = (phrase: string) =>
    RUSSIAN.reduce((text, [english, russian]) => text.replace(english, russian), phrase);
  return faults.split("; ").map(translated).join("; ");
}
