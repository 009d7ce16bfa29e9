// Each phrase of the catalogue is a pair: English, then Spanish.

const STORED = "ccgd.language";

const phrases = await (await fetch("static/words.json")).json();

export let language = localStorage.getItem(STORED) === "en" ? "en" : "es";

export function setLanguage(chosen) {
  language = chosen;
  localStorage.setItem(STORED, chosen);
}

/** A sentence of the gateway's, such as an alarm's `message`, in the page's language. */
export const said = (holder, name) => holder?.[`${name}_${language}`] ?? holder?.[name];

export const isKnown = (key) => Object.hasOwn(phrases, key);

/** A key that has no phrase, as from a newer journal, is shown by its last part. */
export function t(key, values = {}) {
  if (!isKnown(key)) return key.slice(key.indexOf(".") + 1);
  return phrases[key][language === "en" ? 0 : 1].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}
