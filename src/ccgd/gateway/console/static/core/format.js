// Numbers as the language writes them, and times as Madrid's clocks show them.

import { language } from "./words.js";

export const NOTHING = "–";
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const numberFormats = new Map();
const madrid = new Intl.DateTimeFormat("en", {
  timeZone: "Europe/Madrid",
  timeZoneName: "longOffset",
});

/** With `decimals` it has just so many; without, up to three. */
export function number(value, decimals) {
  if (typeof value !== "number") return value ?? NOTHING;
  const key = `${language} ${decimals}`;
  if (!numberFormats.has(key)) {
    const options = { useGrouping: "always", signDisplay: "negative" };
    const digits = { minimumFractionDigits: decimals ?? 0, maximumFractionDigits: decimals ?? 3 };
    numberFormats.set(key, new Intl.NumberFormat(language, { ...options, ...digits }));
  }
  return numberFormats.get(key).format(value).replace("-", "−");
}

/** Either decimal mark, and no mark for thousands. Null for anything else. */
export function parseNumber(text) {
  const plain = text.trim().replace("−", "-").replace(",", ".");
  return /^[+-]?\d+(\.\d+)?$/.test(plain) ? Number(plain) : null;
}

const offsetAt = (ms) => Number(madrid.format(ms).match(/GMT\+(\d\d)/)[1]) * HOUR;
const toMs = (time) => (typeof time === "string" ? Date.parse(time) : time);

/** What Madrid's clocks show, counted as if it were UTC; and the way back. */
export const toWall = (time) => toMs(time) + offsetAt(toMs(time));
export const fromWall = (wall) => wall - offsetAt(wall - 2 * HOUR);
export const wallIso = (time) => new Date(toWall(time)).toISOString().slice(0, -1);

export function date(time) {
  const [year, month, day] = wallIso(time).slice(0, 10).split("-");
  return language === "es" ? `${day}/${month}/${year}` : `${year}-${month}-${day}`;
}

export function weekday(time) {
  const options = { weekday: "short", day: "numeric", month: "short", timeZone: "Europe/Madrid" };
  return new Date(time).toLocaleDateString(language === "es" ? "es" : "en-GB", options);
}

const LENGTHS = { minute: 5, second: 8, millisecond: 12 };

export function clock(time, precision = "second") {
  const text = wallIso(time).slice(11, 11 + LENGTHS[precision]);
  return language === "es" ? text.replace(".", ",") : text;
}

/** October's repeated hour carries its zone. */
export function moment(time, precision = "second") {
  const ms = toMs(time);
  const isRepeated = [-HOUR, HOUR].some((step) => toWall(ms + step) === toWall(ms));
  const zone = isRepeated ? (offsetAt(ms) === HOUR ? " CET" : " CEST") : "";
  return `${date(ms)} ${clock(ms, precision)}${zone}`;
}

/** What was typed, day first or year first, as ISO 8601 for the API. Null if it is no time. */
export function parseMoment(text) {
  const yearFirst = text.trim().replace(/^(\d\d?)[/.-](\d\d?)[/.-](\d{4})/, "$3-$2-$1");
  const shape = /^(\d{4})-(\d\d?)-(\d\d?)(?:[ T]+(\d\d?):(\d\d)(?::(\d\d))? ?(CES?T)?)?$/;
  const found = yearFirst.match(shape);
  if (!found) return null;
  const [year, month, day, ...time] = found.slice(1, 7).map((n = "0") => n.padStart(2, "0"));
  const wall = `${year}-${month}-${day}T${time.join(":")}`;
  const exists = new Date(`${wall}Z`).toJSON()?.startsWith(wall);
  return exists ? wall + ({ CET: "+01:00", CEST: "+02:00" }[found[7]] ?? "") : null;
}

/** What `parseMoment` gave, written out in full. */
export function typedMoment(iso) {
  const hasOffset = /(Z|\+\d\d:\d\d)$/.test(iso);
  const ms = Date.parse(hasOffset || !iso.includes("T") ? iso : `${iso}Z`);
  return Number.isNaN(ms) ? iso : moment(hasOffset ? ms : fromWall(ms));
}

/** The time alone on the day of `now`. */
export const recent = (time, now) => (date(time) === date(now) ? clock(time) : moment(time));

export function span(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min`;
  if (whole < 86_400) return `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`;
  return `${Math.floor(whole / 86_400)} d ${Math.floor(whole / 3600) % 24} h`;
}

export function stopwatch(seconds) {
  const whole = Math.ceil(Math.abs(seconds));
  if (whole >= 3600) return span(whole);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export function delay(ms) {
  if (ms < 1000) return `${number(ms, 1)} ms`;
  return ms < 2 * MINUTE ? `${number(ms / 1000, 2)} s` : span(ms / 1000);
}

/** For searching: "hellin" finds HELLÍN. */
export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
export const byName = new Intl.Collator("es", { numeric: true }).compare;
