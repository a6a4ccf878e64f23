// The upload page: chosen files are sent at once, unless they are too large, and a drawing is shown on the map.

import { pageData } from "./dom.js";

const input = document.getElementById("files");
const status = document.getElementById("upload-status");

function say(text, level) {
  status.textContent = text;
  status.className = `notice ${level}`;
  status.hidden = false;
}

// The server tells a log, which may be larger, from other tables.
const mayBeLog = (file) => /\.(csv|tsv|tab|txt)$/i.test(file.name);

input.addEventListener("change", () => {
  const sizes = [...input.files].map((file) => file.size);
  const { fileBytes, totalBytes, tooLarge, reading } = input.dataset;
  if ([...input.files].some((file) => file.size > Number(fileBytes) && !mayBeLog(file)) || sizes.reduce((a, b) => a + b, 0) > Number(totalBytes)) {
    input.value = "";
    say(tooLarge, "error");
  } else if (sizes.length) {
    say(reading, "info");
    input.form.submit();
  }
});

/** Dots show where lines were joined or split; a loose end stands out, since it may be a missed join. */
async function showDrawing(network) {
  const { SiteMap, label } = await import("./map/site-map.js");
  const map = new SiteMap(document.getElementById("map"), network);
  const junctions = new Map();
  for (const { ends, path } of network.galleries) {
    ends.forEach((name, index) => junctions.set(name, { point: path.at(-index), loose: !junctions.has(name) }));
  }
  const dots = L.layerGroup().addTo(map.leaflet);
  const draw = () => {
    dots.clearLayers();
    for (const [name, { point, loose }] of junctions) {
      if (!map.onLevel([point])) continue;
      const style = { radius: 3.5, weight: 2, color: loose ? "#b35c00" : "#0f6592", fillOpacity: loose ? 0 : 1 };
      L.circleMarker(map.latLng(point), style).bindTooltip(() => label(name)).addTo(dots);
    }
  };
  map.addEventListener("redraw", draw);
  draw();
}

if (document.getElementById("drawn")) showDrawing(pageData("drawn"));
