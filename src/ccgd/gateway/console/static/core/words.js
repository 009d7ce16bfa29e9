// Each phrase in words/ is a pair: Spanish, then English.

const FILES = ["pages", "alarms", "journal"];
const STORED = "ccgd.language";

const load = async (name) => (await fetch(`static/words/${name}.json`)).json();
const phrases = Object.assign({}, ...(await Promise.all(FILES.map(load))));

export let language = localStorage.getItem(STORED) === "en" ? "en" : "es";

export function setLanguage(chosen) {
  language = chosen;
  localStorage.setItem(STORED, chosen);
}

export const isKnown = (key) => Object.hasOwn(phrases, key);

/** A key that has no phrase, as from a newer journal, is shown by its last part. */
export function t(key, values = {}) {
  if (!isKnown(key)) return key.slice(key.indexOf(".") + 1);
  return phrases[key][language === "en" ? 1 : 0].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}
