// Marks the site check's findings on the map, all together or one at a time.

import { pageData } from "../dom.js";
import { SiteMap } from "../map/site-map.js";
import { namedLayers, records, shape, zoomTo } from "./drawing.js";

const COLOURS = { error: "#c2281d", warning: "#d18a00" };

const drawing = pageData("drawing");
const map = new SiteMap(document.getElementById("map"), drawing);
const layers = namedLayers(map);
const byKey = records(drawing);
const cards = document.querySelectorAll(".finding");
const findings = pageData("marks").map(({ level, keys }, index) => ({
  level,
  places: keys.map((key) => byKey.get(key)).filter(Boolean),
  button: cards[index].querySelector("button"),
}));
let chosen = null;

function draw() {
  layers.clearLayers();
  for (const { level, places } of chosen ? [chosen] : findings.toReversed()) {
    for (const record of places.filter(({ path }) => map.onLevel(path))) {
      const dot = { radius: 6, color: "#fff", weight: 1.5, fillColor: COLOURS[level], fillOpacity: 1 };
      layers.addLayer(shape(map, record, record.table === "gallery" ? { color: COLOURS[level], weight: 4 } : dot));
    }
  }
  map.frame.dataset.marked = layers.getLayers().length;
}

function choose(finding) {
  chosen = finding === chosen ? null : finding;
  for (const other of findings) other.button.setAttribute("aria-pressed", other === chosen);
  map.setLevel("");
  if (chosen) zoomTo(map, chosen.places.flatMap(({ path }) => path));
  else map.fit();
  map.frame.scrollIntoView({ block: "nearest" });
}

for (const finding of findings) {
  finding.button.hidden = !finding.places.length;
  finding.button.addEventListener("click", () => choose(finding));
}
map.addEventListener("redraw", draw);
draw();
