// Views and levels of a network. A point is [x, y, elevation] in metres; a projection gives Leaflet's [up, right].

const MOST_LEVELS = 12;
const LEVEL_GAP = 2; // Metres of height that part two levels.
const MOST_STRETCH = 8;

export const height = (point) => point[2] ?? 0;

export function range(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

function span(values) {
  const [low, high] = range(values);
  return values.length ? high - low : 0;
}

export const fromAbove = { project: ([x, y]) => [y, x], stretch: 1 };

/** Length along the site's longest axis by elevation. A long, low dam is stretched upwards, to part its levels. */
export function alongFace(points, aspect = 0.5) {
  const mean = (of) => points.reduce((sum, point) => sum + of(point), 0) / (points.length || 1);
  const [midX, midY] = [mean(([x]) => x), mean(([, y]) => y)];
  const skew = mean(([x, y]) => (x - midX) * (y - midY));
  const angle = Math.atan2(2 * skew, mean(([x, y]) => (x - midX) ** 2 - (y - midY) ** 2)) / 2;
  const along = ([x, y]) => x * Math.cos(angle) + y * Math.sin(angle);
  const wanted = (0.9 * aspect * span(points.map(along))) / (span(points.map(height)) || Infinity);
  const stretch = Math.min(MOST_STRETCH, Math.max(1, Math.floor(wanted)));
  return { project: (point) => [height(point) * stretch, along(point)], stretch };
}

/** The view that shows more: from above, unless the site is taller than it is wide. */
export function clearestView(points) {
  const spreadAcross = (project) => span(points.map(project));
  const angles = Array.from({ length: 36 }, (_, step) => (step * Math.PI) / 36);
  const width = Math.min(...angles.map((a) => spreadAcross(([x, y]) => x * Math.cos(a) + y * Math.sin(a))));
  return spreadAcross(height) > 0.6 * width ? "face" : "plan";
}

/** Bands of elevation as [low, high], highest first: the site's own levels if it has a few, else equal slices. */
export function levels(galleries) {
  const all = galleries.flatMap((gallery) => gallery.path.map(height));
  if (span(all) < LEVEL_GAP) return [];
  const level = galleries.filter((gallery) => span(gallery.path.map(height)) < LEVEL_GAP / 2);
  const bands = [];
  for (const z of level.flatMap((gallery) => gallery.path.map(height)).sort((a, b) => a - b)) {
    if (bands.length && z - bands.at(-1)[1] < LEVEL_GAP) bands.at(-1)[1] = z;
    else bands.push([z, z]);
  }
  const distinct = bands.length > 1 && bands.length <= MOST_LEVELS && bands.every((band) => span(band) < span(all) / 4);
  return (distinct ? bands : slices(...range(all))).reverse();
}

function slices(low, high) {
  const rough = (high - low) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(1, power * [1, 2, 5, 10].find((factor) => factor * power >= rough));
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first }, (_, i) => [(first + i) * step, (first + i + 1) * step]);
}
