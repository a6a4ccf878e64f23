// A walk as lines on the screen. Each pass keeps to the right of its gallery, so a gallery walked twice shows both.

const FIRST_LANE = 4; // Pixels from the gallery's own line.
const LANE_WIDTH = 6;

/** Groups legs ({ gallery, forwards, stop, path }) into runs that can be drawn as one line. */
export function runs(legs, passes = new Map()) {
  const found = [];
  let before = null;
  for (const leg of legs) {
    const way = `${leg.gallery}:${leg.forwards}`;
    const lane = passes.get(way) ?? 0;
    passes.set(way, lane + 1);
    const run = found.at(-1);
    const goesOn = run?.lane === lane && run.stop === leg.stop && run.shown === leg.shown && before.gallery !== leg.gallery;
    if (goesOn) run.path.push(...leg.path.slice(1));
    else found.push({ lane, stop: leg.stop, shown: leg.shown, path: [...leg.path] });
    before = leg;
  }
  return found;
}

const unit = (from, to) => to.subtract(from).divideBy(from.distanceTo(to));
const rightOf = (direction) => L.point(-direction.y, direction.x);

/** Screen points moved sideways into a lane. */
export function inLane(points, lane) {
  const line = L.LineUtil.simplify(points, 1.5).filter((point, i, all) => !i || point.distanceTo(all[i - 1]) > 0.01);
  if (line.length < 2) return [line[0], line[0]];
  const normals = line.slice(1).map((point, i) => rightOf(unit(line[i], point)));
  const offset = FIRST_LANE + lane * LANE_WIDTH;
  return line.flatMap((point, i) => {
    const [before, after] = [normals[i - 1] ?? normals[i], normals[i] ?? normals[i - 1]];
    const cosine = before.x * after.x + before.y * after.y;
    // A mitre on a sharp turn would shoot far out, so those are cut off.
    const shifts = cosine < -0.3 ? [before, after] : [before.add(after).divideBy(1 + cosine)];
    return shifts.map((shift) => point.add(shift.multiplyBy(offset)));
  });
}

/** Triangles that point along a line, about `spacing` pixels apart. A very short line gets none. */
export function arrowheads(line, { size, spacing }) {
  const lengths = line.slice(1).map((point, i) => point.distanceTo(line[i]));
  const total = lengths.reduce((sum, length) => sum + length, 0);
  if (total < 5 * size) return [];
  const step = total / Math.min(40, Math.ceil(total / spacing));
  const heads = [];
  let ahead = 0.78 * step; // Past the middle, where a stop's number sits.
  lengths.forEach((length, i) => {
    for (; ahead < length; ahead += step) {
      const direction = unit(line[i], line[i + 1]);
      const [along, across] = [direction.multiplyBy(size), rightOf(direction).multiplyBy(0.85 * size)];
      const at = line[i].add(direction.multiplyBy(ahead));
      heads.push([at.add(along), at.subtract(along).add(across), at.subtract(along).subtract(across)]);
    }
    ahead -= length;
  });
  return heads;
}
