// The gallery map that every page shares: local metres, two views and a filter by level.
//
//   const map = new SiteMap(document.getElementById("map"), network, { view: "plan" });
//   network: { galleries: [{ name, kind, path: [[x, y, elevation], ...] }], office: point or null, schematic }
//
// Draw your own layers on map.leaflet at map.latLng(point), and again on the "redraw" event, which follows a change
// of view, level or network. A click on a gallery sends "gallery", with detail { gallery, latlng }.

import { element, interpolate } from "../dom.js";
import { addBackground } from "./background.js";
import { alongFace, clearestView, fromAbove, height, levels, range } from "./geometry.js";

const BACKGROUND = document.querySelector("meta[name=map-background]")?.content;
const GALLERY = { color: BACKGROUND ? "#566873" : "#a9b7c1", weight: 2 };
const DASHES = { stairs: "2 4", ladder: "2 4", lift: "8 4" };
const SMALLEST_EXTENT = 2; // Metres. Leaflet cannot fit a single point.

/** Leaflet reads a string as HTML, so give every tooltip, popup and icon one of these. */
export const label = (text) => element("span", {}, text);

export class SiteMap extends EventTarget {
  level = null;
  #galleries = L.featureGroup();
  #scale = L.control.scale({ imperial: false });

  constructor(frame, network, { view } = {}) {
    super();
    this.frame = frame;
    this.leaflet = L.map(this.#part(".map-canvas"), {
      crs: L.CRS.Simple,
      renderer: L.canvas({ tolerance: 5, padding: 0.3 }),
      attributionControl: false,
      zoomControl: false,
      minZoom: -16,
      maxZoom: 10,
      zoomSnap: 0,
      zoomAnimation: false,
      scrollWheelZoom: false,
    }).setView([0, 0], 0);
    L.control.zoom({ position: "topright", zoomInTitle: frame.dataset.zoomIn, zoomOutTitle: frame.dataset.zoomOut }).addTo(this.leaflet);
    this.#galleries.addTo(this.leaflet);
    this.#listen();
    this.#load(network);
    this.setView(view ?? (this.levels.length ? clearestView(this.points) : "plan"));
    if (BACKGROUND) addBackground(this, BACKGROUND);
  }

  latLng(point) {
    return L.latLng(this.projection.project(point));
  }

  /** Whether any of this path lies on the chosen level. */
  onLevel(path) {
    if (!this.level) return true;
    const [low, high] = range(path.map(height));
    return low <= this.level[1] && high >= this.level[0];
  }

  /** Shows a changed network without moving the map. */
  setNetwork(network) {
    this.#load(network);
    this.#draw();
  }

  setView(view) {
    this.view = view;
    const { x: width, y: tall } = this.leaflet.getSize();
    this.projection = view === "face" ? alongFace(this.points, width ? tall / width : undefined) : fromAbove;
    for (const button of this.frame.querySelectorAll("[data-view]")) {
      button.setAttribute("aria-pressed", button.dataset.view === view);
    }
    const note = this.#part("[data-stretch]");
    note.hidden = this.projection.stretch === 1;
    note.textContent = interpolate(note.dataset.stretch, { times: this.projection.stretch });
    this.#draw();
    this.fit();
  }

  /** Takes an index into `levels`, or "" for all of them. */
  setLevel(index) {
    this.level = this.levels[index] ?? null;
    this.#part("[data-levels]").value = this.level ? index : "";
    this.#draw();
  }

  /** Brings these points into view; by default, the whole site. */
  fit(points = this.points) {
    if (!points.length) return;
    const bounds = L.latLngBounds(points.map((point) => this.latLng(point)));
    const { lat, lng } = bounds.getCenter();
    const half = (this.points.length > 1 ? SMALLEST_EXTENT : 100) / 2;
    bounds.extend([lat - half, lng - half]).extend([lat + half, lng + half]);
    this.leaflet.fitBounds(bounds, { padding: [36, 36], animate: false });
  }

  #part(selector) {
    return this.frame.querySelector(selector);
  }

  #listen() {
    for (const button of this.frame.querySelectorAll("[data-view]")) {
      button.addEventListener("click", () => this.setView(button.dataset.view));
    }
    this.#part("[data-levels]").addEventListener("change", (event) => this.setLevel(event.target.value));
    this.#part("[data-fit]").addEventListener("click", () => this.fit());
    // The wheel scrolls the page until the user takes hold of the map.
    this.leaflet.on("focus", () => this.leaflet.scrollWheelZoom.enable());
    this.leaflet.on("blur", () => this.leaflet.scrollWheelZoom.disable());
    this.#galleries.bindTooltip((line) => label(line.options.gallery.name), { sticky: true });
    this.#galleries.on("click", ({ propagatedFrom: line, latlng }) => {
      this.dispatchEvent(new CustomEvent("gallery", { detail: { gallery: line.options.gallery, latlng } }));
    });
  }

  #load(network) {
    this.network = network;
    this.points = network.galleries.flatMap((gallery) => gallery.path).concat(network.office ? [network.office] : []);
    this.levels = levels(network.galleries);
    const select = this.#part("[data-levels]");
    const options = this.levels.map((band, index) => {
      const elevation = [...new Set(band.map(Math.round))].join(" … ");
      return new Option(interpolate(select.dataset.label, { elevation }), index);
    });
    select.replaceChildren(select.options[0], ...options);
    const kept = this.levels.findIndex((band) => String(band) === String(this.level));
    this.level = this.levels[kept] ?? null;
    select.selectedIndex = kept + 1;
    select.hidden = this.#part("[data-views]").hidden = !this.levels.length;
    this.#part("[data-schematic]").hidden = !network.schematic;
    if (network.schematic) this.#scale.remove();
    else this.#scale.addTo(this.leaflet);
  }

  #draw() {
    this.#galleries.clearLayers();
    for (const gallery of this.network.galleries) {
      const shown = this.onLevel(gallery.path);
      const style = { ...GALLERY, dashArray: DASHES[gallery.kind], opacity: shown ? 1 : 0.18, interactive: shown };
      this.#galleries.addLayer(L.polyline(gallery.path.map((point) => this.latLng(point)), { ...style, gallery }));
    }
    this.#galleries.bringToBack();
    this.office?.remove();
    if (this.network.office) {
      const html = label(this.#part(".map-canvas").dataset.office);
      const icon = L.divIcon({ className: "map-office", html, iconSize: [0, 0] });
      const options = { icon, interactive: false, keyboard: false, zIndexOffset: -1000 };
      this.office = L.marker(this.latLng(this.network.office), options).addTo(this.leaflet);
    }
    this.dispatchEvent(new Event("redraw"));
  }
}
