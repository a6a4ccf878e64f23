// Checks a typed value on the spot, as planner/values/ does on the server. The page includes partials/value_words.html.
// A quantity is { name, unit, low, high, range, last, usual }, and any of those may be missing.

import { interpolate } from "./dom.js";

const NUMBER = /^[-+]?(?:\d{1,15}(?:\.\d{0,15})?|\.\d{1,15})(?:[eE][-+]?\d{1,2})?$/;
const words = document.getElementById("value-words").dataset;

/** The digits as they were typed, with a decimal point. */
export const tidied = (typed) => typed.trim().replaceAll(",", ".").replaceAll("\u2212", "-");

const MARK = (0.5).toLocaleString(document.documentElement.lang)[1];

/** A stored number with the page's decimal mark. */
export const local = (digits) => digits?.replace(".", MARK);

/** Why this cannot be saved, or "". */
export function fault(typed) {
  return !tidied(typed) || NUMBER.test(tidied(typed)) ? "" : interpolate(words.notNumber, { text: typed.trim() });
}

/** Why this number should be read again, or "". */
export function doubt(typed, { unit, low, high, range, last, usual }) {
  if (!NUMBER.test(tidied(typed))) return "";
  const number = Number(tidied(typed));
  const facts = { value: [local(tidied(typed)), unit].filter(Boolean).join(" "), range, last: local(last) };
  if ((low && number < Number(low)) || (high && number > Number(high))) return interpolate(words.range, facts);
  return usual && (number < usual[0] || number > usual[1]) ? interpolate(words.jump, facts) : "";
}

/** "x 1.20 mm, y -0.35 mm", or for one quantity "12.50 m". */
export function shown(value, quantities) {
  const parts = value.split("|").map((part, index) => {
    const { name, unit } = quantities[index] ?? {};
    return part && [quantities.length > 1 && name, local(part), unit].filter(Boolean).join(" ");
  });
  return parts.filter(Boolean).join(MARK === "," ? "; " : ", ");
}
