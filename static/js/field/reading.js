// One instrument, as a step of a round or off the plan: its value, a second reading, a skip, a correction.

import { element } from "../dom.js";
import { doubt, fault, local, shown, tidied } from "../values.js";
import { address, fill, go, saving, say, screen, shortDate, steps } from "./page.js";
import { entryOf, phoneSeconds, quantitiesOf, readingsOf, record, roundAt, state, today } from "./state.js";

let lastRead = null; // { id, at }, to time the next reading of the round.

export function readScreen(date, reader, key) {
  const round = roundAt(date, reader);
  const readings = round ? readingsOf(round) : [];
  const index = readings.findIndex(({ id }) => id === Number(key));
  const back = address("round", date, reader);
  if (index < 0) return go(round ? back : "#", say("gone"), "warning");
  const { id, tag, walk, stop, number } = readings[index];
  const addressOf = (reading) => (reading ? address("read", date, reader, reading.id) : back);
  const parts = screen("read");
  fill(parts.number, `${say("stop", { number, total: readings.at(-1).number })} · ${stop.at}`);
  fill(parts.place, stop.place);
  fill(parts.instruction, stop.readings[0].id === id && stop.instruction);
  fill(parts.notes, stop.notes.join(" · "));
  parts.way.append(...steps(stop.way));
  Object.assign(parts.steps, { hidden: !stop.way.length, open: stop.readings[0].id === id });
  parts.map.href = address("map", date, reader, id);
  parts.previous.href = addressOf(readings[index - 1]);
  parts.next.href = addressOf(readings[index + 1]);
  parts.finding.href = address("finding", id, date, reader);
  if (stop.readings.length > 1) parts.neighbours.append(...stop.readings.map((one) => chip(one, addressOf(one), entryOf(one.id, date), one.id === id)));
  new ReadingForm(parts, {
    about: { instrument: id, tag, round: date, reader },
    day: date,
    onward: () => addressOf(readings.slice(index + 1).find((one) => !entryOf(one.id, date))),
    seconds: () => (walk !== null && lastRead?.id === readings[index - 1]?.id ? Math.max(0, phoneSeconds() - lastRead.at - walk) : null),
  });
  return { back };
}

/** Where a QR label leads. An instrument of one's own round today opens as that step. */
export function instrumentScreen(key) {
  const [id, day] = [Number(key), today()];
  const instrument = state.pack.instruments[id];
  if (!instrument) return go("#", say("unknown"), "warning");
  const round = roundAt(day, state.pack.reader);
  if (round && readingsOf(round).some((reading) => reading.id === id)) return readScreen(day, round.reader, id);
  const parts = screen("read");
  parts.stop.hidden = parts.turning.hidden = true;
  parts.finding.href = address("finding", id);
  new ReadingForm(parts, { about: { instrument: id, tag: instrument.tag }, day, onward: () => "#", seconds: () => null });
  return { back: "#" };
}

function chip({ tag }, href, entry, isCurrent) {
  const sign = { done: "✓ ", skipped: "✕ " }[entry?.kind] ?? "";
  return element("a", { href, class: `button ${entry?.kind ?? ""}`, "aria-current": isCurrent }, sign + tag);
}

class ReadingForm {
  #correcting = {}; // What the next value is sent with: `replaces`, `first_value`, `note`.
  #isSecond = false;

  constructor(parts, { about, day, onward, seconds }) {
    Object.assign(this, { parts, about, onward, seconds });
    this.entry = entryOf(about.instrument, day);
    this.quantities = quantitiesOf(about.instrument, day);
    const { type, place, chainage } = state.pack.instruments[about.instrument] ?? {};
    fill(parts.tag, about.tag);
    fill(parts.about, [type, !about.round && place, typeof chainage === "number" && `${local(String(chainage))} m`].filter(Boolean).join(" · "));
    this.inputs = this.quantities.map((quantity, index) => this.#addField(quantity, index));
    parts.form.addEventListener("submit", saving(() => this.#submit()));
    parts.blank.addEventListener("click", saving(() => this.#save([])));
    parts.keep.addEventListener("click", () => this.#leave(this.#correcting.first_value));
    this.#offerSkip();
    if (this.entry) this.#showEntry();
    else if (!parts.steps.open || parts.steps.hidden) this.inputs[0].focus();
  }

  #addField({ name, unit, range, last, lastDate }, index) {
    const title = `${name || say("value")}${unit ? ` (${unit})` : ""}`;
    const isLast = index === this.quantities.length - 1;
    const keypad = { inputmode: "decimal", autocomplete: "off", maxlength: 24, enterkeyhint: isLast ? "done" : "next" };
    const input = element("input", { id: `value-${index}`, "aria-describedby": `hint-${index}`, ...keypad });
    // Many phones' number keypads have no minus.
    const sign = element("button", { type: "button", class: "button", "aria-label": say("sign", { name: name || say("value") }) }, "±");
    sign.addEventListener("click", () => {
      input.value = input.value.startsWith("-") ? input.value.slice(1) : `-${input.value}`;
      input.focus();
    });
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || isLast) return;
      event.preventDefault();
      this.inputs[index + 1].focus();
    });
    const hints = [last && say("last", { value: local(last), date: shortDate(lastDate) }), range && say("expected", { range })];
    this.parts.fields.append(
      element("label", { for: input.id }, title),
      element("div", { class: "value" }, sign, input),
      element("p", { class: "hints", id: `hint-${index}` }, ...hints.filter(Boolean).map((hint) => element("span", {}, hint))),
    );
    return input;
  }

  #showEntry() {
    const { parts, entry } = this;
    const isRead = entry.kind === "done";
    fill(parts.entry, [say(isRead ? "read" : "skipped"), isRead ? shown(entry.value ?? "", this.quantities) : entry.note].filter(Boolean).join(": "));
    parts.entry.classList.add(isRead ? "success" : "warning");
    parts.recorded.hidden = false;
    parts.skip.hidden = true;
    parts.form.hidden = isRead;
    parts.again.hidden = !isRead;
    parts.correct.hidden = !isRead || !entry.own;
    parts.undo.hidden = !entry.own;
    const open = (correcting, value) => {
      this.#correcting = correcting;
      this.inputs.forEach((input, index) => (input.value = local(value.split("|")[index]) ?? ""));
      [parts.recorded.hidden, parts.form.hidden] = [true, false];
      this.inputs[0].focus();
    };
    parts.again.addEventListener("click", () => open({}, ""));
    parts.correct.addEventListener("click", () => open({ replaces: entry.id, first_value: entry.first_value, note: entry.note }, entry.value ?? ""));
    parts.undo.addEventListener("click", saving(async () => {
      if (!confirm(parts.undo.dataset.question)) return;
      await record({ ...this.about, kind: "undo", replaces: entry.id });
      go(location.hash);
    }));
  }

  #offerSkip() {
    const { skip, skipping, reasons, reason } = this.parts;
    for (const { value } of document.getElementById("reasons").options) {
      const button = element("button", { type: "button", class: "button" }, value);
      button.addEventListener("click", () => (reason.value = value));
      reasons.append(button);
    }
    skip.addEventListener("click", () => {
      skipping.hidden = !skipping.hidden;
      this.parts.form.hidden = !skipping.hidden;
      skip.setAttribute("aria-expanded", !skipping.hidden);
    });
    skipping.addEventListener("submit", saving(async () => {
      await record({ ...this.about, kind: "skipped", note: reason.value });
      lastRead = null;
      go(this.onward(), say("savedSkip", this.about));
    }));
  }

  async #submit() {
    const typed = this.inputs.map((input) => input.value);
    const faults = typed.map(fault);
    const isBlank = !typed.some(tidied);
    fill(this.parts.fault, isBlank && !this.#isSecond ? this.parts.blank.dataset.fault : faults.filter(Boolean).join(" "));
    this.parts.blank.hidden = !isBlank || this.#isSecond;
    if (isBlank || faults.some(Boolean)) this.inputs[Math.max(0, faults.findIndex(Boolean))].focus();
    else await this.#save(typed);
  }

  /** A doubtful value is saved first, so that it is not lost if the reader walks on. */
  async #save(typed) {
    const value = typed.map(tidied).join("|");
    const seconds = this.entry || this.#isSecond ? null : this.seconds();
    const uid = await record({ ...this.about, kind: "done", value, seconds, ...this.#correcting });
    lastRead = { id: this.about.instrument, at: phoneSeconds() };
    const doubts = typed.map((text, index) => doubt(text, this.quantities[index])).filter(Boolean);
    if (this.#isSecond || !doubts.length) return this.#leave(value);
    const { parts } = this;
    this.#correcting = { ...this.#correcting, replaces: uid, first_value: value };
    this.#isSecond = parts.skip.hidden = parts.recorded.hidden = true;
    parts.doubt.firstElementChild.textContent = doubts.join(" ");
    parts.doubt.hidden = parts.keep.hidden = false;
    parts.save.textContent = parts.save.dataset.second;
    for (const input of this.inputs) input.value = "";
    this.inputs[0].focus();
    parts.doubt.scrollIntoView({ block: "nearest" });
  }

  #leave(value) {
    go(this.onward(), say("saved", { tag: this.about.tag, value: shown(value, this.quantities) }));
  }
}
