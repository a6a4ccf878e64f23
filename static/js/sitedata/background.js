// The background's page: the map as it now looks, and two points to click on an uploaded plan.

import { pageData } from "../dom.js";
import { SiteMap, label } from "../map/site-map.js";

const drawing = pageData("drawing");
const map = new SiteMap(document.getElementById("map"), drawing, { view: "plan" });
const dots = L.layerGroup().addTo(map.leaflet);
const drawDots = () => {
  dots.clearLayers();
  for (const { name, point } of drawing.junctions) L.circleMarker(map.latLng(point), { radius: 3, color: "#0f6592" }).bindTooltip(() => label(name)).addTo(dots);
};
map.addEventListener("redraw", drawDots);
drawDots();

const picture = document.getElementById("plan-picture");
if (picture) {
  const form = picture.closest("form");
  const points = [1, 2].map((n) => [form.elements[`across${n}`], form.elements[`down${n}`]]);
  const show = () => picture.querySelectorAll("b").forEach((mark, index) => {
    const [across, down] = points[index].map((field) => field.value);
    mark.hidden = !across || !down;
    Object.assign(mark.style, { left: `${across}%`, top: `${down}%` });
  });
  let next = 0;
  picture.addEventListener("click", ({ clientX, clientY }) => {
    const { left, top, width, height } = picture.getBoundingClientRect();
    [(clientX - left) / width, (clientY - top) / height].forEach((share, axis) => (points[next][axis].value = (100 * share).toFixed(2)));
    next = 1 - next;
    show();
  });
  form.addEventListener("input", show);
  show();
}
