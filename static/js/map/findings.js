// Open findings on a SiteMap. Each is { point, text, url }.

import { element } from "../dom.js";
import { label } from "./site-map.js";

export function showFindings(map, findings) {
  const layer = L.layerGroup().addTo(map.leaflet);
  const draw = () => {
    layer.clearLayers();
    for (const { point, text, url } of findings.filter((finding) => map.onLevel([finding.point]))) {
      const html = element("a", { href: url, "aria-label": text }, "!");
      // Below the spot, where a stop's number does not hide it.
      const icon = L.divIcon({ className: "map-finding", html, iconSize: [20, 20], iconAnchor: [10, -8] });
      const marker = L.marker(map.latLng(point), { icon, keyboard: false, zIndexOffset: 500 });
      layer.addLayer(marker.bindTooltip(() => label(text), { direction: "top" }));
    }
  };
  map.addEventListener("redraw", draw);
  draw();
}
