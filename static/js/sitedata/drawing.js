// A site's junctions, galleries and instruments (views/sitedata/drawing.py), and where each lies on a SiteMap.

import { label } from "../map/site-map.js";

export const between = (a, b, share) => a.map((value, axis) => value + (b[axis] - value) * share);

const legs = (path) => path.slice(1).map((b, i) => Math.hypot(...b.map((value, axis) => value - path[i][axis])));
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Each record by its key, as { key, table, id, name, path }. Only a gallery's path has more than one point. */
export function records(drawing) {
  const found = new Map();
  const add = (table, row, path) => found.set(`${table}-${row.id}`, { ...row, key: `${table}-${row.id}`, table, path });
  for (const row of drawing.galleries) add("gallery", row, row.path);
  for (const row of drawing.junctions) add("junction", row, [row.point]);
  for (const row of drawing.instruments) add("instrument", row, [row.point]);
  return found;
}

/** A line or a dot for a record. Put it in a group from `namedLayers`. */
export function shape(map, record, style) {
  const places = record.path.map((point) => map.latLng(point));
  const options = { ...style, record };
  return record.table === "gallery" ? L.polyline(places, options) : L.circleMarker(places[0], options);
}

export function namedLayers(map) {
  return L.featureGroup().bindTooltip((layer) => label(layer.options.record.name), { sticky: true }).addTo(map.leaflet);
}

/** The nearest spot on these records within `reach` pixels, as { record, point, share }. Other levels do not count. */
export function nearest(map, candidates, latlng, reach) {
  const pixel = (place) => map.leaflet.project(place);
  const here = pixel(latlng);
  let best = null;
  for (const record of candidates.filter(({ path }) => map.onLevel(path))) {
    const path = record.path.length > 1 ? record.path : [record.path[0], record.path[0]];
    for (let i = 1; i < path.length; i++) {
      const [a, b] = [pixel(map.latLng(path[i - 1])), pixel(map.latLng(path[i]))];
      const foot = L.LineUtil.closestPointOnSegment(here, a, b);
      if (foot.distanceTo(here) >= reach) continue;
      reach = foot.distanceTo(here);
      const point = between(path[i - 1], path[i], a.distanceTo(foot) / a.distanceTo(b) || 0);
      best = { record, point, share: Math.min(1, sum(legs([...path.slice(0, i), point])) / sum(legs(path)) || 0) };
    }
  }
  return best;
}

/** The point under a place on the map. What the view does not show is taken from `reference`. */
export function pointUnder(map, { lat, lng }, reference) {
  if (map.view === "plan") return [lng, lat, reference[2]];
  const along = (point) => map.latLng(point).lng;
  const shift = lng - along(reference);
  return [reference[0] + shift * along([1, 0, 0]), reference[1] + shift * along([0, 1, 0]), lat / map.projection.stretch];
}

/** Shows these points with enough around them to tell where they are. */
export function zoomTo(map, points) {
  map.fit();
  const closest = map.leaflet.getZoom() + 2;
  map.fit(points);
  map.leaflet.setZoom(Math.min(closest, map.leaflet.getZoom()), { animate: false });
}
