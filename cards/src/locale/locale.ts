/** Words, numbers and times, as the user's profile asks for them. */

import type { Hass } from "../homeassistant";
import { en, type Phrase } from "./en";
import { ru } from "./ru";
import type { Unit } from "./units";

export const NO_VALUE = "—";

const NUMBER_LOCALES: Record<string, string> = {
  comma_decimal: "en-US",
  decimal_comma: "de",
  space_comma: "fr",
  quote_decimal: "de-CH",
  none: "en-US",
};

type Fields = Record<string, string | number>;

export function translate(language: string, phrase: Phrase, fields: Fields = {}): string {
  const words = language.startsWith("ru") ? ru : en;
  return words[phrase].replace(/\{(\w+)\}/g, (_, name: string) => String(fields[name]));
}

/** For the card picker and the editors, which get no `hass`. */
export function pageText(phrase: Phrase): string {
  return translate(document.documentElement.lang, phrase);
}

export class Locale {
  // Making a format costs far more than using it, and a silo has 360 numbers.
  private readonly numberFormats = new Map<string, Intl.NumberFormat>();

  constructor(private readonly hass: Pick<Hass, "locale" | "config">) {}

  get isRussian(): boolean {
    return this.hass.locale.language.startsWith("ru");
  }

  text(phrase: Phrase, fields?: Fields): string {
    return translate(this.hass.locale.language, phrase, fields);
  }

  /** The phrase for a word from the bridge, which may be newer than the cards. */
  word(group: string, word: string, otherwise = word): string {
    const phrase = `${group}.${word}`;
    return phrase in en ? this.text(phrase as Phrase) : otherwise;
  }

  symbol(unit: Unit): string {
    return this.word("unit", unit.symbol);
  }

  number(value: number | null, decimals = 0, signed = false): string {
    if (value === null) return NO_VALUE;
    const key = `${decimals} ${signed}`;
    const format = this.numberFormats.get(key) ?? this.numberFormat(decimals, signed);
    this.numberFormats.set(key, format);
    // Rounding first keeps -0.04 from reading as "-0.0".
    return format.format(Number(value.toFixed(decimals)) || 0).replace("-", "−");
  }

  quantity(native: number | null, unit: Unit, signed = false): string {
    if (native === null) return NO_VALUE;
    const number = this.number(unit.fromNative(native), unit.decimals, signed);
    return `${number}\u00a0${this.symbol(unit)}`.trim();
  }

  duration(seconds: number): string {
    const minutes = Math.round(seconds / 60);
    const hours = Math.floor(minutes / 60);
    if (seconds < 60) return this.text("duration.seconds", { seconds: Math.round(seconds) });
    if (hours < 1) return this.text("duration.minutes", { minutes });
    if (hours < 48) return this.text("duration.hours", { hours, minutes: minutes % 60 });
    return this.text("duration.days", { days: Math.round(hours / 24) });
  }

  /** The time of day, with the date unless it is today's. */
  time(iso: string): string {
    const { language, time_format, time_zone } = this.hass.locale;
    const timeZone = time_zone === "server" ? this.hass.config.time_zone : undefined;
    const day = (date: Date) => date.toLocaleDateString("en", { timeZone });
    const date = new Date(iso);
    return date.toLocaleString(time_format === "system" ? undefined : language, {
      timeZone,
      hourCycle: ({ "12": "h12", "24": "h23" } as const)[time_format],
      hour: "numeric",
      minute: "2-digit",
      second: "2-digit",
      ...(day(date) === day(new Date()) ? {} : { day: "numeric", month: "short" }),
    });
  }

  private numberFormat(decimals: number, signed: boolean): Intl.NumberFormat {
    const { language, number_format: style } = this.hass.locale;
    return new Intl.NumberFormat(style === "system" ? [] : (NUMBER_LOCALES[style] ?? language), {
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
      signDisplay: signed ? "exceptZero" : "auto",
      useGrouping: style !== "none",
    });
  }
}
