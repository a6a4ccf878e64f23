// A step chart of the best plan's distance over the time spent.

import { svgElement } from "../dom.js";

const HEIGHT = 260;
const MARGIN = { top: 14, right: 18, bottom: 28, left: 70 };
const figure = new Intl.NumberFormat(document.documentElement.lang, { maximumFractionDigits: 3 });

/** About `count` round numbers that reach from `low` to `high`. */
function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** points: [[seconds, metres], ...]. `floor` is a proven least distance, or null. */
export function drawChart(svg, { points, spent, limit, floor }) {
  const width = svg.clientWidth;
  const now = Math.max(spent, points.at(-1)[0]);
  const end = Math.max(limit, now, 1);
  const values = points.map(([, metres]) => metres).concat(floor ?? []);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = Math.max(0.05 * (high - low), 0.005 * high, 1);
  const levels = ticks(Math.max(0, low - room), high + room, 4);
  const [bottom, right] = [HEIGHT - MARGIN.bottom, width - MARGIN.right];
  const x = (seconds) => MARGIN.left + (seconds / end) * (right - MARGIN.left);
  const y = (metres) => bottom - ((metres - levels[0]) / (levels.at(-1) - levels[0])) * (bottom - MARGIN.top);
  const rule = (metres, look) => svgElement("path", { class: look, d: `M${x(0)} ${y(metres)}H${right}` });
  const text = (left, top, anchor, words) => svgElement("text", { x: left, y: top, "text-anchor": anchor }, words);
  const distance = (metres) => (high < 2000 ? `${figure.format(metres)} m` : `${figure.format(metres / 1000)} km`);
  const steps = points.map(([seconds, metres], i) => (i ? `H${x(seconds)}V${y(metres)}` : `M${x(seconds)} ${y(metres)}`));
  const line = `${steps.join("")}H${x(now)}`;
  const times = ticks(0, end, width < 500 ? 3 : 6).filter((seconds) => seconds <= end);

  svg.replaceChildren(
    svgElement("path", { class: "area", d: `${line}V${bottom}H${x(points[0][0])}Z` }),
    ...levels.flatMap((metres) => [rule(metres, "rule"), text(x(0) - 8, y(metres) + 4, "end", distance(metres))]),
    ...times.map((seconds) => text(x(seconds), HEIGHT - 8, "middle", `${figure.format(seconds)} s`)),
    ...(floor === null ? [] : [rule(floor, "floor"), text(x(0) + 6, y(floor) - 6, "start", svg.dataset.floor)]),
    svgElement("path", { class: "best", d: line }),
    svgElement("circle", { cx: x(now), cy: y(points.at(-1)[1]), r: 4.5 }),
  );
}
