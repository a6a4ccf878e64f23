// The upload page: chosen files are sent at once, unless they are too large, and a drawing is shown on the map.

import { pageData } from "./dom.js";

const input = document.getElementById("files");
const status = document.getElementById("upload-status");

function say(text, level) {
  status.textContent = text;
  status.className = `notice ${level}`;
  status.hidden = false;
}

input.addEventListener("change", () => {
  const sizes = [...input.files].map((file) => file.size);
  const { fileBytes, totalBytes, tooLarge, reading } = input.dataset;
  if (sizes.some((size) => size > Number(fileBytes)) || sizes.reduce((a, b) => a + b, 0) > Number(totalBytes)) {
    input.value = "";
    say(tooLarge, "error");
  } else if (sizes.length) {
    say(reading, "info");
    input.form.submit();
  }
});

if (document.getElementById("drawn")) {
  const { SiteMap } = await import("./map/site-map.js");
  new SiteMap(document.getElementById("map"), pageData("drawn"));
}
