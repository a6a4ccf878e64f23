// A web map's tiles or an uploaded plan, under a SiteMap seen from above. planner/maps/backgrounds.py says where they lie.

import { element, interpolate } from "../dom.js";

const SIDE = 256; // Pixels of a tile. A plan is laid out at this size too, and then stretched.
const DEEPEST_ZOOM = 19;
const MOST_TILES = 150;

export async function addBackground(map, url) {
  const placing = await fetch(url).then((response) => response.json()).catch(() => ({}));
  if (!placing.picture && !placing.tiles) return;
  const pane = map.leaflet.getPane("tilePane");
  const credit = element("span", { class: "map-credit" }, placing.credit ?? "");
  map.leaflet.getContainer().append(credit);
  let shown = new Map();
  const draw = () => {
    const isOn = map.view === "plan" && !map.network.schematic;
    const pieces = !isOn ? [] : placing.picture ? [[placing.picture, placing.corners]] : tilesInView(map, placing);
    shown = new Map(pieces.map(([source, corners]) => [source, placed(shown.get(source) ?? image(source), corners, map)]));
    pane.replaceChildren(...shown.values());
    credit.hidden = !isOn || !placing.credit;
  };
  map.leaflet.on("moveend viewreset", draw);
  map.addEventListener("redraw", draw);
  draw();
}

function image(src) {
  // Tile servers ask who is calling. This tells them the server's name, and no page.
  const made = element("img", { referrerpolicy: "strict-origin", class: "map-background", alt: "", width: SIDE, height: SIDE, src });
  made.addEventListener("error", () => (made.hidden = true));
  return made;
}

/** `corners` are top left, top right and bottom left, in the site's metres. */
function placed(picture, corners, map) {
  const [origin, right, below] = corners.map((point) => map.leaflet.project(map.latLng(point)).subtract(map.leaflet.getPixelOrigin()));
  const [across, down] = [right, below].map((corner) => corner.subtract(origin).divideBy(SIDE - 0.25)); // Overlapping, for no seams.
  picture.style.transform = `matrix(${[across.x, across.y, down.x, down.y, origin.x, origin.y]})`;
  return picture;
}

function tilesInView(map, { tiles, middle, reach, terms }) {
  const toWorld = ([x, y]) => terms.map(([c, a, b, aa, ab, bb]) => c + a * x + b * y + aa * x * x + ab * x * y + bb * y * y);
  const [[, a, b], [, c, d]] = terms;
  const toMetres = (wanted) => {
    let [x, y] = [0, 0];
    for (let step = 0; step < 4; step++) {
      const [u, v] = toWorld([x, y]).map((share, axis) => wanted[axis] - share);
      [x, y] = [x + (d * u - b * v) / (a * d - b * c), y + (a * v - c * u) / (a * d - b * c)];
    }
    return [middle[0] + reach * x, middle[1] + reach * y];
  };
  const view = map.leaflet.getBounds();
  const near = (metres, axis) => Math.max(-2, Math.min(2, (metres - middle[axis]) / reach)); // The fit holds only so far.
  const seen = [view.getWest(), view.getEast()].flatMap((x) => [view.getSouth(), view.getNorth()].map((y) => toWorld([near(x, 0), near(y, 1)])));
  const wanted = Math.round(map.leaflet.getZoom() + Math.log2(reach / Math.hypot(a, c) / SIDE));
  const z = Math.max(0, Math.min(DEEPEST_ZOOM, wanted));
  const [columns, rows] = [0, 1].map((axis) => {
    const numbers = seen.map((corner) => Math.floor(corner[axis] * 2 ** z));
    return Array.from({ length: Math.max(...numbers) - Math.min(...numbers) + 1 }, (_, index) => Math.min(...numbers) + index);
  });
  const corners = (x, y) => [[x, y], [x + 1, y], [x, y + 1]].map((corner) => toMetres(corner.map((number) => number / 2 ** z)));
  return columns.flatMap((x) => rows.map((y) => [interpolate(tiles, { z, x, y }), corners(x, y)])).slice(0, MOST_TILES);
}
