/** The bridge words a device's faults in English. Here is the Russian for its phrases. */

import type { Locale } from "./locale";

const PHRASES = new Map([
  ["missing", "нет связи"],
  ["gives no temperatures", "не выдаёт температуры"],
  ["a data line is shorted", "замыкание на линии данных"],
  ["a power line is shorted", "замыкание на линии питания"],
  ["no cable is connected", "нет подключённых термоподвесок"],
  ["the cable is not connected", "термоподвеска не подключена"],
  ["the cables have changed", "изменилась конфигурация подключения на входах"],
  ["a passport has a wrong checksum", "ошибка контрольной суммы паспортов датчиков"],
  ["the passports have changed", "несоответствие паспортов термоподвесок"],
  ["the number of sensors has changed", "несоответствие числа датчиков"],
  ["a sensor's memory is damaged", "нарушено EEPROM датчика"],
  ["an error that the manual does not list", "ошибка, которой нет в руководстве"],
  ["no link to the meter", "нет связи с расходомером"],
  ["the archiver reports a memory error", "ошибка памяти архиватора"],
  ["none of its limit switches is on", "не замкнут ни один концевой выключатель"],
]);

/** What cannot be read. */
const SUBJECTS = new Map([
  ["Level", "уровень"],
  ["Volume", "объём"],
  ["Temperature", "температура"],
  ["Position", "положение"],
  ["the position", "положение"],
  ["the temperatures", "температуры"],
  ["the settings", "настройки"],
  ["the parameters", "параметры"],
  ["the tank tables", "тарировочные таблицы"],
  ["the clock", "часы"],
  ["the journal", "журнал"],
  ["the archives", "архивы"],
  ["the identity", "сведения о приборе"],
  ["the status", "состояние"],
  ["the gauges' set-up", "настройки уровнемеров"],
  ["the description", "описание"],
  ["the levels", "уровни"],
  ["the setpoints", "уставки"],
  ["the mean temperatures", "средние температуры"],
  ["the unit names", "единицы измерения"],
  ["the flow", "расход"],
  ["the volume", "объём"],
  ["the older events", "прежние события"],
  ["the modem string", "строку модема"],
  ["the limits", "пределы"],
  ["the error code", "код ошибки"],
  ["the list of cables", "список термоподвесок"],
  ["the shorted data lines", "признаки замыкания линий данных"],
  ["the shorted power lines", "признаки замыкания линий питания"],
  ["the changed passports", "признаки несоответствия паспортов"],
  ["the inputs", "входы"],
  ["the inputs and outputs", "входы и выходы"],
]);

/** A phrase that is not known here stays as the bridge wrote it. */
export function faultsIn(locale: Locale, faults: string): string {
  return locale.isRussian ? faults.split("; ").map(inRussian).join("; ") : faults;
}

function inRussian(fault: string): string {
  const [, place = "", phrase = ""] = /^(.*: )?(.*)$/s.exec(fault) ?? [];
  const subject = (name: string) =>
    SUBJECTS.get(name) ?? name.replace(/^Temperature (\d+)$/, "датчик $1");
  const subjects = (names: string) => names.split(", ").map(subject).join(", ");
  const words =
    PHRASES.get(phrase) ??
    phrase
      .replace(/^no reading from (\d+) sensors$/, "датчиков без показаний — $1")
      .replace(/^no reading of (.*)/, (_, names) => `нет показаний (${subjects(names)})`)
      .replace(/^cannot read (.*)/, (_, name) => `не удаётся прочитать ${subject(name)}`)
      .replace(/^both limit switches of (.*) are on$/, "замкнуты оба концевых выключателя ($1)")
      .replace(/^and (\d+) more$/, "и ещё $1");
  return place.replace(/^Cable (\d+):/, "Подвеска $1:") + words;
}
