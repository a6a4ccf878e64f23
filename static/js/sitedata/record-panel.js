// The form beside the map editor. The server draws it, checks it and says what became of it.

import { element } from "../dom.js";

export class RecordPanel {
  #asked = 0;
  #saving = false;

  /** `onAnswer` gets each answer that brings a new drawing; `onClose` follows the Close button. */
  constructor(frame, { onAnswer, onClose }) {
    this.words = frame.dataset;
    this.holder = frame.querySelector("#record");
    this.notice = frame.querySelector("#notice");
    this.onAnswer = onAnswer;
    frame.addEventListener("click", ({ target }) => target.matches("[data-close]") && onClose());
    frame.addEventListener("submit", (event) => {
      event.preventDefault();
      const question = event.submitter?.dataset.confirm;
      if (!question || confirm(question)) this.save(question ? { delete: "yes" } : {});
    });
  }

  get form() {
    return this.holder.querySelector("form");
  }

  /** Opens a stored record, or with no id a new one with these values. False if something else came between. */
  async open(table, id, values = {}) {
    this.close();
    const asked = this.#asked;
    const answer = await this.#ask(`${this.words.url}${table}/${id ? `${id}/` : ""}`);
    if (asked !== this.#asked) return false;
    this.#show(answer);
    if (!this.form) return false;
    this.fill(values);
    if (!id) this.form.querySelector("input[type=text]").select();
    return true;
  }

  fill(values) {
    for (const [name, value] of Object.entries(values)) {
      const field = this.form.elements[name];
      field[field.type === "checkbox" ? "checked" : "value"] = value ?? "";
    }
  }

  async save(values = {}) {
    if (this.#saving || !this.form) return;
    this.#saving = true;
    this.say("");
    const body = new URLSearchParams({ ...Object.fromEntries(new FormData(this.form)), ...values });
    const asked = this.#asked;
    const answer = await this.#ask(this.form.action, { method: "POST", body });
    this.#saving = false;
    this.#show(answer, asked === this.#asked);
  }

  close() {
    this.#asked++;
    this.holder.replaceChildren();
  }

  say(text, tone = "warning") {
    this.notice.replaceChildren(...(text ? [element("p", { class: `notice ${tone}` }, text)] : []));
  }

  #ask(url, options) {
    return fetch(url, options)
      .then((response) => response.json())
      .catch(() => ({ failed: true, notice: this.words.offline }));
  }

  /** `current` is false where the user has turned to another record in the meantime. */
  #show(answer, current = true) {
    if (answer.notice) this.say(answer.notice, answer.failed ? "error" : "success");
    if (answer.form && current) this.holder.innerHTML = answer.form; // The server has escaped the user's text.
    if (answer.drawing) this.onAnswer(answer, current);
  }
}
