// Shows the fields of the chosen kind of calendar, and asks the server what the rule means.

import { element, pageData } from "../dom.js";
import { DayGrids, dayGrid } from "./day-grid.js";

const PAUSE_MS = 200;

const form = document.getElementById("calendar_form");
const preview = document.getElementById("preview");
const { fields, weekdays, mostWeeks } = pageData("calendar-editor");
const words = { ...preview.dataset, weekdays };
const grids = [...form.querySelectorAll(".day-grids")].map((frame) => new DayGrids(frame, words));
const usual = form.querySelectorAll(".words button");
let timer;
let latest = 0;

function showFields() {
  const used = fields[form.elements.kind.value] ?? [];
  for (const name of Object.values(fields).flat()) {
    form.querySelector(`[name="${name}"], [data-name="${name}"]`).closest(".field").hidden = !used.includes(name);
  }
}

function resizeGrids() {
  const weeks = Math.min(mostWeeks, Math.max(1, Math.trunc(form.elements.cycle_weeks.value)));
  for (const grid of grids) grid.setWeeks(weeks);
}

function markedDays(weeks, days) {
  return dayGrid(weeks, words, (day, name) => element(days.includes(day) ? "mark" : "span", { class: "day" }, name));
}

function explanation({ errors, summary, limit, note, weeks, possible, examples }) {
  if (errors) return errors.map((text) => element("p", { class: "muted" }, text));
  const parts = [element("p", { class: "summary" }, summary)];
  if (limit) parts.push(element("p", {}, limit));
  if (note) parts.push(element("p", { class: examples?.length ? "muted" : "notice warning" }, note));
  if (examples?.length) {
    parts.push(element("h3", {}, words.possible), markedDays(weeks, possible), element("h3", {}, words.examples));
    parts.push(...examples.slice(0, Math.ceil(12 / weeks)).map((days) => markedDays(weeks, days)));
  }
  return parts;
}

async function refresh() {
  const asked = ++latest;
  const answer = await fetch(words.url, { method: "POST", body: new URLSearchParams(new FormData(form)) })
    .then((response) => response.json())
    .catch(() => ({ errors: [words.failed] }));
  if (asked === latest) preview.replaceChildren(...explanation(answer));
}

function markWords() {
  for (const button of usual) button.setAttribute("aria-pressed", button.value === form.elements.words.value);
}

for (const button of usual) {
  button.addEventListener("click", () => {
    form.elements.words.value = button.value;
    form.elements.words.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
form.addEventListener("input", ({ target }) => {
  // The words and the fields under "More" are two ways to say the rule: the one that was used last holds.
  if (target.closest(".more")) form.elements.words.value = "";
  if (target.name === "words") form.querySelector(".more").open = false;
  markWords();
  if (target.name === "kind") showFields();
  if (target.name === "cycle_weeks") resizeGrids();
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MS);
});
markWords();
showFields();
resizeGrids();
refresh();
