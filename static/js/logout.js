// Logging out warns of entries that have not been sent, and then clears all that the phone page keeps.

import { interpolate } from "./dom.js";
import { allEntries, clearPhone } from "./field/store.js";

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.matches("[data-logout]")) return;
  event.preventDefault();
  const count = (await allEntries().catch(() => [])).filter((entry) => !entry.isSent).length;
  if (count && !confirm(interpolate(form.dataset.question, { count }))) return;
  // The kept page has no token in its form, and an old tab's may be out of date.
  const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1] ?? form.elements.csrfmiddlewaretoken?.value ?? "";
  const response = await fetch(form.action, { method: "POST", headers: { "X-CSRFToken": token } }).catch(() => null);
  if (!response?.ok) return alert(form.dataset.failed);
  await clearPhone().catch(() => {}); // Storage that cannot be opened holds nothing.
  location.replace(response.url.split("?")[0]);
});
