// What every screen needs: its template, the sentences, addresses, and a safe way to save.

import { element, interpolate } from "../dom.js";

const words = document.getElementById("words").dataset;
const said = document.getElementById("said");
let saying = null;
let isSaving = false;

export const say = (name, values = {}) => interpolate(words[name], values);

/** Puts a screen on the page, and returns its parts by name. */
export function screen(name) {
  const main = document.getElementById("screen");
  main.replaceChildren(document.getElementById(`screen-${name}`).content.cloneNode(true));
  return Object.fromEntries([...main.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]));
}

/** Sets a part's text, and hides it where there is none. */
export function fill(part, text) {
  part.textContent = text ?? "";
  part.hidden = !text;
}

export const address = (...parts) => `#${parts.map(encodeURIComponent).join("/")}`;

/** Goes to a screen, and says there what has happened. */
export function go(hash, text = "", tone = "success") {
  saying = text ? { text, tone } : null;
  if (hash === (location.hash || "#")) dispatchEvent(new Event("hashchange"));
  else location.hash = hash;
}

export function showSaying() {
  fill(said, saying?.text);
  said.className = `notice ${saying?.tone}`;
  saying = null;
}

/** A listener that saves. A second tap meanwhile does nothing, and a failure shows. */
export function saving(work) {
  return async (event) => {
    event.preventDefault();
    if (isSaving) return;
    isSaving = true;
    const notice = document.getElementById("unsaved");
    notice.hidden = await work().then(() => true, () => false);
    if (!notice.hidden) notice.scrollIntoView({ block: "center" });
    isSaving = false;
  };
}

export function row(href, title, detail, end = "") {
  const text = element("span", {}, element("strong", {}, title), element("small", {}, detail));
  return element("a", { href }, text, element("span", { class: "end" }, end));
}

export const steps = (way) => way.map((step) => element("li", {}, step));

export function shortDate(date) {
  return new Date(date).toLocaleDateString(document.documentElement.lang, { day: "numeric", month: "short", timeZone: "UTC" });
}
