// Shows a move's cost as soon as a choice changes, and hides fields that do not apply.

for (const part of document.querySelectorAll("[data-shown-by]")) {
  const choice = document.getElementById(part.dataset.shownBy);
  const update = () => {
    part.hidden = part.dataset.shownFor ? choice.value !== part.dataset.shownFor : !choice.value;
    if (part.dataset.shownFor) for (const input of part.querySelectorAll("input")) input.disabled = part.hidden;
  };
  choice.addEventListener("change", update);
  update();
}

const form = document.getElementById("move");
let latest = 0;

form?.addEventListener("change", async () => {
  const verdict = document.getElementById("verdict");
  const asked = ++latest;
  // The old verdict's button would save the old move.
  verdict.querySelector("button")?.setAttribute("disabled", "");
  verdict.setAttribute("aria-busy", "true");
  const response = await fetch(`?${new URLSearchParams(new FormData(form))}`).catch(() => null);
  const page = response?.ok && new DOMParser().parseFromString(await response.text(), "text/html");
  if (asked !== latest) return;
  const answer = page && page.getElementById("verdict");
  if (!answer) return form.requestSubmit(); // the whole page explains what went wrong
  verdict.replaceChildren(...answer.childNodes);
  verdict.removeAttribute("aria-busy");
});
