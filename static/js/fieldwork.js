// Saves a mark without leaving the page, so that the reader keeps their place and a lost signal loses nothing.
// The forms also work without this script.

const error = document.getElementById("round-error");
let saving = Promise.resolve();

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.closest("#round") || form.method !== "post") return;
  event.preventDefault();
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) return;
  const body = new FormData(form, event.submitter);
  const button = form.querySelector("button");
  button.disabled = true;
  // One at a time: an earlier answer must not replace a later one.
  saving = saving.then(() => save(form, body)).finally(() => (button.disabled = false));
});

async function save(form, body) {
  let message = document.getElementById("round").dataset.failed;
  try {
    // The buttons named "action" hide the form's own property of that name.
    const response = await fetch(form.getAttribute("action"), { method: "POST", body });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (response.ok && page.getElementById("round")) {
      show(page.getElementById("round"), form.closest(".reading")?.id);
      message = page.querySelector("#main > .notice.error:not(#round-error)")?.textContent ?? "";
    }
  } catch {
    // No connection: the message already says so.
  }
  error.textContent = message;
  error.hidden = !message;
}

function show(fresh, readingId) {
  const old = document.getElementById("round");
  const ways = [...old.querySelectorAll(".way")];
  fresh.querySelectorAll(".way").forEach((way, index) => (way.open = ways[index]?.open ?? way.open));
  // The reader may have moved on and be typing a reason for another instrument.
  const active = document.activeElement;
  for (const reading of old.querySelectorAll(".reading:has(.skip[open])")) {
    if (readingId && reading.id !== readingId) fresh.querySelector(`#${reading.id}`)?.replaceWith(reading);
  }
  const top = scrollY;
  old.replaceWith(fresh);
  scrollTo(0, top);
  const next = fresh.contains(active) ? active : fresh.querySelector(readingId ? `#${readingId} > form button` : ".whole-round button");
  next?.focus({ preventScroll: true });
}
