// Days of a cycle, a row for each week. Day 1 is the Monday of the first week.

import { element, interpolate, pageData } from "../dom.js";

/** `words` has the seven `weekdays` and the label of a `week`; `cell(day, weekday, fullName)` makes each day. */
export function dayGrid(weeks, words, cell) {
  const grid = element("div", { class: "day-grid" });
  for (let week = 0; week < weeks; week++) {
    const weekName = weeks > 1 ? interpolate(words.week, { number: week + 1 }) : "";
    const days = words.weekdays.map((name, index) => cell(7 * week + index + 1, name, `${weekName} ${name}`.trim()));
    grid.append(element("div", {}, ...(weekName ? [element("small", {}, weekName)] : []), ...days));
  }
  return grid;
}

/** The sets of days to tick in one field of the form (admin/widgets/day_grids.html). */
export class DayGrids {
  #weeks = 1;

  constructor(frame, words) {
    this.frame = frame;
    this.words = words;
    this.name = frame.dataset.name;
    this.rows = pageData(`${this.name}-rows`).map(({ days, count }) => ({ days: new Set(days), count }));
    frame.querySelector("[data-add]").addEventListener("click", () => {
      this.rows.push({ days: new Set() });
      this.#draw();
      frame.querySelector(".day-row:last-child input").focus();
    });
  }

  /** Ticks beyond a shortened cycle are remembered, but not sent. */
  setWeeks(weeks) {
    this.#weeks = weeks;
    this.#draw();
  }

  #draw() {
    if (!this.rows.length) this.rows.push({ days: new Set() });
    this.frame.querySelector("[data-rows]").replaceChildren(...this.rows.map((row, index) => this.#row(row, index)));
  }

  #row(row, index) {
    const node = this.frame.querySelector("template").content.firstElementChild.cloneNode(true);
    const name = `${this.name}-${index}`;
    node.setAttribute("aria-label", interpolate(node.dataset.label, { number: index + 1 }));
    const grid = dayGrid(this.#weeks, this.words, (day, weekday, fullName) => {
      const box = element("input", { type: "checkbox", name, value: day, "aria-label": fullName });
      box.checked = row.days.has(day);
      box.addEventListener("change", () => (box.checked ? row.days.add(day) : row.days.delete(day)));
      return element("label", { class: "day" }, box, weekday);
    });
    node.querySelector("[data-grid]").replaceWith(grid);
    const count = node.querySelector("[data-count]");
    if (count) {
      Object.assign(count, { name: `${name}-count`, value: row.count ?? 1 });
      count.addEventListener("input", () => (row.count = count.value));
    }
    node.querySelector("[data-remove]").addEventListener("click", () => {
      this.rows.splice(index, 1);
      this.#draw();
      this.frame.querySelector("[data-add]").focus();
      this.frame.dispatchEvent(new Event("input", { bubbles: true }));
    });
    return node;
  }
}
