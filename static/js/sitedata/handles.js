// The handles that move the selected record. Letting go of one gives the values to save.

import { between, nearest, pointUnder } from "./drawing.js";

export const metres = (value) => Math.round(value * 10) / 10;

export const bendsText = (bends) => bends.map((point) => point.join(" ")).join("\n");

/** The hidden fields that put an instrument at this result of `nearest`. */
export function placement({ record, share }) {
  const inGallery = record.table === "gallery";
  return {
    gallery: inGallery ? record.id : "",
    junction: inGallery ? "" : record.id,
    chainage_m: inGallery && record.length !== null ? metres(share * record.length) : "",
  };
}

function handle(map, point, className, onDrop) {
  const size = className === "midway" ? 12 : 18;
  const icon = L.divIcon({ className: `map-handle ${className}`, iconSize: [size, size] });
  const marker = L.marker(map.latLng(point), { icon, draggable: true, keyboard: false });
  marker.on("click", L.DomEvent.stop); // Else the map takes the click, and selects something else.
  return marker.on("dragend", () => onDrop(marker.getLatLng()));
}

function junctionHandles({ map, save }, { path: [point] }) {
  const drop = (latlng) => {
    const [x, y, elevation] = pointUnder(map, latlng, point).map(metres);
    save(map.view === "plan" ? { x, y } : { x, y, elevation });
  };
  return map.network.schematic ? [] : [handle(map, point, "", drop)];
}

function galleryHandles({ map, save, form }, { path }) {
  // The form's lines, not the drawn path: the drawing makes up the elevations that a bend does not have.
  const lines = form.elements.bends.value.split("\n").filter((line) => line.trim());
  if (map.network.schematic || lines.length !== path.length - 2) return [];
  const put = (index, replaced, point) => (latlng) => {
    const moved = pointUnder(map, latlng, point).map(metres);
    const flat = map.view === "plan" && lines[index - 1 + replaced]?.trim().split(" ").length !== 3;
    save({ bends: lines.toSpliced(index, replaced, bendsText([moved.slice(0, flat ? 2 : 3)])).join("\n") });
  };
  const bends = path.slice(1, -1).map((point, index) =>
    handle(map, point, "bend", put(index, 1, point)).on("dblclick", () => save({ bends: lines.toSpliced(index, 1).join("\n") })),
  );
  const middles = path.slice(1).map((point, index) => between(path[index], point, 0.5));
  return [...middles.map((point, index) => handle(map, point, "midway", put(index, 0, point))), ...bends];
}

function instrumentHandles({ map, save, of }, { path: [point] }) {
  const drop = (latlng) => {
    const spot = nearest(map, of("junction"), latlng, 8) ?? nearest(map, of("gallery"), latlng, Infinity);
    if (spot) save(placement(spot));
  };
  return [handle(map, point, "", drop)];
}

const MAKERS = { junction: junctionHandles, gallery: galleryHandles, instrument: instrumentHandles };

/** `editor` has the `map`, the record's `form`, `save(values)`, and `of(table)` for the site's records. */
export const handlesFor = (editor, record) => MAKERS[record.table](editor, record);
