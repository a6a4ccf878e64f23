// Typing in a sheet by keyboard, with the phone's checks. The form also works without this script.

import { doubt, fault } from "./values.js";

const form = document.getElementById("sheet");
const boxes = [...form.querySelectorAll("[data-quantity]")];
const rowOf = (field) => field.closest(".sheet-row");
const doubtOf = (box) => doubt(box.value, JSON.parse(box.dataset.quantity));
const questioned = new Map(); // By box, the value that Enter has stopped at once.
let isChanged = Boolean(form.querySelector("[role=alert]"));

function check(row) {
  const own = [...row.querySelectorAll("[data-quantity]")];
  for (const box of own) box.setCustomValidity(fault(box.value));
  const faults = own.map((box) => box.validationMessage).filter(Boolean);
  const doubts = own.map(doubtOf).filter(Boolean);
  const notice = row.querySelector(".notice");
  notice.className = `notice ${faults.length ? "error" : "warning"}`;
  notice.textContent = (faults.length ? faults : [...doubts, form.dataset.again]).join(" ");
  notice.hidden = !faults.length && !doubts.length;
}

function moveTo(field) {
  field.focus();
  field.select?.();
  field.scrollIntoView({ block: "center" });
}

/** Whether Enter may leave this box. */
function isSettled(box) {
  check(rowOf(box));
  const isAsked = questioned.get(box) === box.value || box.value === box.defaultValue;
  questioned.set(box, box.value);
  return !fault(box.value) && (isAsked || !doubtOf(box));
}

form.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const index = boxes.indexOf(target);
  if (key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  else if (key === "Enter" && index >= 0) moveTo(isSettled(target) ? (boxes[index + 1] ?? form.elements.save) : target);
  else if (key === "Enter" && target.matches("input")) moveTo(boxes[boxes.findLastIndex((box) => rowOf(box) === rowOf(target)) + 1] ?? form.elements.save);
  else if (key === "ArrowUp" && index > 0) moveTo(boxes[index - 1]);
  else if (key === "ArrowDown" && index >= 0) moveTo(boxes[index + 1] ?? target);
  else return;
  event.preventDefault();
});
form.addEventListener("input", ({ target }) => {
  isChanged = true;
  target.setCustomValidity("");
});
form.addEventListener("change", ({ target }) => boxes.includes(target) && check(rowOf(target)));
form.addEventListener("submit", () => (isChanged = false));
addEventListener("beforeunload", (event) => isChanged && event.preventDefault());

const first = form.querySelector(".sheet-row:has(.notice.error)") ?? form.querySelector(".sheet-row:not(.recorded)");
(first?.querySelector("[data-quantity]") ?? boxes[0])?.focus();
