// The map editor: four tools that turn clicks on the map into a record's form.

import { pageData } from "../dom.js";
import { SiteMap } from "../map/site-map.js";
import { namedLayers, nearest, pointUnder, records, shape, zoomTo } from "./drawing.js";
import { bendsText, handlesFor, metres, placement } from "./handles.js";
import { RecordPanel } from "./record-panel.js";

const REACH = 10; // Pixels.
const NARROW = 480; // Pixels.
const STYLES = {
  junction: { radius: 4.5, color: "#10293a", weight: 1.5, fillColor: "#fff", fillOpacity: 1 },
  instrument: { radius: 3, stroke: false, fillColor: "#d9720b", fillOpacity: 1 },
};
const CHOSEN = { radius: 8, color: "#0f6592", weight: 4, interactive: false };

const drawing = pageData("drawing");
const map = new SiteMap(document.getElementById("map"), drawing, { view: "plan" });
const dots = namedLayers(map);
const marks = L.layerGroup().addTo(map.leaflet);
const panel = new RecordPanel(document.getElementById("panel"), { onAnswer, onClose: reset });
let byKey, tool, selected;
let sketch = []; // The points of what is being added, before it is saved.
let start = null; // The first junction of a gallery that is being drawn.
let lastType = "";

const of = (table) => [...byKey.values()].filter((record) => record.table === table);
const at = (table, latlng, reach = REACH) => nearest(map, of(table), latlng, reach);

function freeName(table, prefix) {
  const taken = new Set(of(table).map(({ name }) => name));
  let number = taken.size + 1;
  while (taken.has(prefix + number)) number++;
  return prefix + number;
}

const TOOLS = {
  select(latlng) {
    const spot = at("junction", latlng, 6) ?? at("instrument", latlng, 5) ?? at("junction", latlng) ?? at("gallery", latlng);
    if (spot) select(spot.record.key);
    else reset();
  },

  junction(latlng) {
    const cut = at("junction", latlng) ? null : at("gallery", latlng, 5);
    const reference = at("junction", latlng, Infinity)?.point ?? [0, 0, 0];
    const point = cut?.point ?? pointUnder(map, latlng, reference);
    const [x, y, elevation] = map.network.schematic ? [] : point.map(metres);
    const values = { x, y, elevation, office: !map.network.office, split: cut?.record.id, share: cut?.share };
    add("junction", [point], { name: freeName("junction", "J"), ...values });
  },

  gallery(latlng) {
    const junction = at("junction", latlng)?.record;
    if (!start) {
      reset();
      if (junction) [start, sketch] = [junction, [junction.point]];
      else panel.say(panel.words.noJunction);
    } else if (!junction) {
      if (!map.network.schematic) sketch.push(pointUnder(map, latlng, sketch.at(-1)));
    } else if (junction.id !== start.id || sketch.length > 2) {
      // From above, a bend's elevation is not known.
      const bends = bendsText(sketch.slice(1).map((point) => point.slice(0, map.view === "plan" ? 2 : 3).map(metres)));
      const values = { name: freeName("gallery", "G"), start: start.id, end: junction.id, bends };
      add("gallery", [...sketch, junction.point], values);
    }
    drawMarks();
  },

  instrument(latlng) {
    const spot = at("junction", latlng, 7) ?? at("gallery", latlng, 2 * REACH);
    if (spot) add("instrument", [spot.point], { type: lastType, ...placement(spot) });
  },
};

function add(table, points, values) {
  [selected, start, sketch] = [null, null, points];
  panel.open(table, null, values);
  drawMarks();
}

async function select(key) {
  reset();
  selected = key;
  const { table, id } = byKey.get(key);
  if (await panel.open(table, id)) drawMarks();
}

function reset() {
  [selected, start, sketch] = [null, null, []];
  panel.close();
  drawMarks();
}

function setTool(name) {
  tool = map.frame.dataset.tool = name;
  for (const button of document.querySelectorAll("#tools button")) {
    button.setAttribute("aria-pressed", button.dataset.tool === name);
    if (button.dataset.tool === name) document.getElementById("hint").textContent = button.dataset.hint;
  }
  panel.say("");
  reset();
}

function onAnswer({ drawing: changed, saved, form }, current) {
  lastType = panel.form?.elements.type?.value ?? lastType;
  load(changed);
  map.setNetwork(changed);
  if (!current || form) return;
  if (saved && tool === "select") select(saved);
  else reset();
}

function load(network) {
  byKey = records(network);
  const names = new Set([...byKey.values()].map(({ name }) => name));
  const list = document.getElementById("names");
  list.replaceChildren();
  for (const name of names) list.append(new Option(name));
}

function reveal(record) {
  if (!record) return;
  setTool("select");
  map.setLevel("");
  zoomTo(map, record.path);
  select(record.key);
}

function draw() {
  dots.clearLayers();
  const scale = map.leaflet.getSize().x < NARROW ? 0.55 : 1; // Or the dots would hide the galleries.
  for (const record of [...of("instrument"), ...of("junction")]) {
    const style = STYLES[record.table];
    if (map.onLevel(record.path)) dots.addLayer(shape(map, record, { ...style, radius: scale * style.radius }));
  }
  drawMarks();
}

function drawMarks() {
  marks.clearLayers();
  for (const point of sketch) marks.addLayer(shape(map, { path: [point] }, { ...CHOSEN, radius: 4 }));
  marks.addLayer(shape(map, { table: "gallery", path: sketch }, { ...CHOSEN, weight: 3, dashArray: "6 6" }));
  const record = byKey.get(selected);
  if (!record || !panel.form) return;
  marks.addLayer(shape(map, record, CHOSEN));
  const editor = { map, of, form: panel.form, save: (values) => panel.save(values) };
  for (const marker of handlesFor(editor, record)) marks.addLayer(marker);
}

document.getElementById("tools").addEventListener("click", ({ target }) => target.dataset.tool && setTool(target.dataset.tool));
document.getElementById("find").addEventListener("change", ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  const matches = [...byKey.values()].filter(({ name }) => wanted && name.toLowerCase().includes(wanted));
  reveal(matches.find(({ name }) => name.length === wanted.length) ?? matches[0]);
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && reset());
map.leaflet.doubleClickZoom.disable();
map.leaflet.on("click", ({ latlng }) => {
  panel.say("");
  TOOLS[tool](latlng);
});
map.addEventListener("redraw", draw);
load(drawing);
if (!drawing.galleries.length) map.fit([[-100, -100, 0], [100, 100, 0], ...drawing.junctions.map(({ point }) => point)]);
setTool(drawing.junctions.length ? "select" : "junction");
draw();
reveal(byKey.get(location.hash.slice(1)));
