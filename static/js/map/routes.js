// Rounds drawn on a SiteMap: thick where instruments are read, thin where the reader only walks.
// Sends "round" and "stop" when the user picks one on the map.

import { arrowheads, inLane, runs } from "./lanes.js";
import { label } from "./site-map.js";

const STOP_SIZE = 22; // Pixels.

/** A round as planner/schedule/drawing.py gives it, with a `colour` from 0 on, made ready to draw. */
export function withPaths(round, galleries) {
  const legs = round.legs.map(([gallery, forwards, stop, part]) => {
    const { path } = galleries[gallery];
    return { gallery, forwards, stop, path: part ?? (forwards ? path : [...path].reverse()) };
  });
  const colourClass = `reader-${round.colour}`;
  const colour = getComputedStyle(document.body).getPropertyValue(`--${colourClass}`);
  return { ...round, legs, colourClass, colour };
}

export class RouteLayer extends EventTarget {
  #lines = L.layerGroup();
  #stops = L.layerGroup();
  #markers = new Map();
  #rounds = [];
  #chosen = null;
  #stop = null;

  constructor(map) {
    super();
    this.map = map;
    this.#lines.addTo(map.leaflet);
    this.#stops.addTo(map.leaflet);
    map.addEventListener("redraw", () => this.#draw());
    map.leaflet.on("zoomend", () => this.#draw());
  }

  /** With a round chosen, it gets numbered stops and the others fade. */
  show(rounds, chosen = null) {
    [this.#rounds, this.#chosen, this.#stop] = [rounds, chosen, null];
    this.#draw();
  }

  /** Marks one stop of the chosen round, and brings it into view. */
  markStop(number) {
    const stop = this.#chosen?.stops.find((candidate) => candidate.number === number);
    if (!stop) return;
    this.#stop = number;
    if (!this.map.onLevel([stop.point])) this.map.setLevel("");
    this.map.leaflet.panInside(this.map.latLng(stop.point), { padding: [60, 60], animate: false });
    this.#drawStops();
  }

  #send(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }

  #draw() {
    this.#lines.clearLayers();
    const passes = new Map();
    for (const round of this.#rounds) {
      if (round !== this.#chosen) this.#drawRound(round, this.#chosen ? new Map() : passes);
    }
    if (this.#chosen) this.#drawRound(this.#chosen, passes);
    this.#drawStops();
  }

  #drawRound(round, passes) {
    const { leaflet } = this.map;
    const faded = this.#chosen && round !== this.#chosen;
    const onMap = (points) => points.map((point) => leaflet.unproject(point));
    const legs = round.legs.map((leg) => ({ ...leg, shown: this.map.onLevel(leg.path) }));
    const group = L.featureGroup();
    const heads = [];
    for (const run of runs(legs, passes)) {
      const reading = run.stop !== null;
      if (!run.shown || (faded && !reading)) continue;
      const line = inLane(run.path.map((point) => leaflet.project(this.map.latLng(point))), run.lane);
      const style = { color: round.colour, weight: reading ? 4.5 : 1.75, opacity: faded ? 0.25 : 1, stop: run.stop };
      group.addLayer(L.polyline(onMap(line), style));
      if (!faded) heads.push(...arrowheads(line, { size: reading ? 6.5 : 4.5, spacing: 110 }));
    }
    const solid = { fillColor: round.colour, fillOpacity: 1, color: "#fff", weight: 0.75, interactive: false };
    for (const head of heads) group.addLayer(L.polygon(onMap(head), { ...solid, smoothFactor: 0 }));
    group.bindTooltip(() => label(round.reader), { sticky: true });
    group.on("click", ({ propagatedFrom: { options } }) => {
      if (round !== this.#chosen) this.#send("round", round);
      else if (options.stop) this.#send("stop", options.stop);
    });
    this.#lines.addLayer(group);
  }

  /** A number that would cover another shrinks to a dot until the map is zoomed in. */
  #drawStops() {
    const focused = [...this.#markers].find(([, marker]) => marker.getElement() === document.activeElement)?.[0];
    this.#stops.clearLayers();
    this.#markers.clear();
    const taken = [];
    for (const stop of this.#chosen?.stops ?? []) {
      if (!this.map.onLevel([stop.point])) continue;
      const at = this.map.leaflet.project(this.map.latLng(stop.point));
      const roomy = taken.every((other) => other.distanceTo(at) >= STOP_SIZE - 2);
      if (roomy) taken.push(at);
      this.#markers.set(stop.number, this.#addStop(stop, stop.number === this.#stop ? "marked" : roomy ? "" : "crowded"));
    }
    for (const turn of this.#chosen?.turns ?? []) {
      if (this.map.onLevel([turn.point])) this.#addTurn(turn);
    }
    this.#markers.get(focused)?.getElement().focus({ preventScroll: true });
  }

  /** Just above the spot, where a stop's number does not hide it. */
  #addTurn({ point, text }) {
    const icon = L.divIcon({ className: "map-turn", html: label("✕"), iconSize: [16, 16], iconAnchor: [8, 26] });
    const marker = L.marker(this.map.latLng(point), { icon, keyboard: false, zIndexOffset: -200 });
    this.#stops.addLayer(marker.bindTooltip(() => label(text), { direction: "top", offset: [0, -26] }));
  }

  #addStop(stop, look) {
    const className = `map-stop ${this.#chosen.colourClass} ${look}`;
    const size = look === "crowded" ? 8 : STOP_SIZE;
    const icon = L.divIcon({ className, html: label(String(stop.number)), iconSize: [size, size] });
    const zIndexOffset = { marked: 1000, crowded: -500 }[look] ?? 0;
    const marker = L.marker(this.map.latLng(stop.point), { icon, zIndexOffset, autoPanOnFocus: false });
    marker.bindTooltip(() => label(`${stop.number}. ${stop.place}`), { direction: "top", offset: [0, -size / 2] });
    marker.on("click", () => this.#send("stop", stop.number));
    marker.on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && this.#send("stop", stop.number));
    this.#stops.addLayer(marker);
    return marker;
  }
}
