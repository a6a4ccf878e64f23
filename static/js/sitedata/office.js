// Choosing the office on the map.

import { pageData } from "../dom.js";
import { SiteMap, label } from "../map/site-map.js";

const drawing = pageData("drawing");
const map = new SiteMap(document.getElementById("map"), drawing);
const select = document.querySelector("[name=office]");
const dots = L.layerGroup().addTo(map.leaflet);

function draw() {
  dots.clearLayers();
  for (const { id, name, point } of drawing.junctions.filter((junction) => map.onLevel([junction.point]))) {
    const isChosen = String(id) === select.value;
    const dot = L.circleMarker(map.latLng(point), { radius: isChosen ? 9 : 5, weight: 2, color: "#0f6592", fillOpacity: isChosen ? 1 : 0.2 });
    dot.bindTooltip(() => label(name), { permanent: isChosen }).addTo(dots).on("click", () => {
      select.value = id;
      draw();
    });
  }
}

map.addEventListener("redraw", draw);
select.addEventListener("change", draw);
draw();
