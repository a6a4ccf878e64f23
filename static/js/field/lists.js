// The screens that only show: the week's rounds, one round, its map, and the search for an instrument.

import { RouteLayer, withPaths } from "../map/routes.js";
import { SiteMap } from "../map/site-map.js";
import { address, fill, go, row, say, screen, steps } from "./page.js";
import { entryOf, readingsOf, roundAt, state, today, trueSeconds } from "./state.js";

const STALE_SECONDS = 86_400;
const MOST_FOUND = 30;

const titleOf = (round) => (state.pack.reader ? round.day : `${round.day} · ${round.reader}`);
const countOf = (readings, date) => ({ done: readings.filter(({ id }) => entryOf(id, date)).length, total: readings.length });
const shareOf = ({ done, total }) => `${done === total ? "✓ " : ""}${done}/${total}`;

export function homeScreen(isKept) {
  const { pack } = state;
  const parts = screen("home");
  const now = today();
  const link = (round) => {
    const title = round.date === now ? `${say("today")} · ${titleOf(round)}` : titleOf(round);
    const made = row(address("round", round.date, round.reader), title, round.summary, shareOf(countOf(readingsOf(round), round.date)));
    made.classList.toggle("today", round.date === now);
    return made;
  };
  const style = { weekday: "short", hour: "2-digit", minute: "2-digit", timeZone: pack.timeZone };
  const time = new Date(pack.fetched * 1000).toLocaleString(document.documentElement.lang, style);
  fill(parts.site, pack.site);
  fill(parts.user, pack.userName);
  fill(parts.freshness, say(isKept ? "ready" : "fetched", { time }));
  parts.stale.hidden = trueSeconds() - pack.fetched < STALE_SECONDS;
  parts.coming.append(...pack.rounds.filter(({ date }) => date >= now).map(link));
  parts.past.append(...pack.rounds.filter(({ date }) => date < now).map(link));
  parts.none.hidden = parts.coming.children.length > 0;
  parts.earlier.hidden = !parts.past.children.length;
  return { isLive: true };
}

export function roundScreen(date, reader) {
  const round = roundAt(date, reader);
  if (!round) return go("#", say("gone"), "warning");
  const parts = screen("round");
  const readings = readingsOf(round);
  const count = countOf(readings, date);
  const firstOpen = (some) => some.find(({ id }) => !entryOf(id, date));
  const next = firstOpen(readings);
  fill(parts.title, titleOf(round));
  fill(parts.summary, round.summary);
  fill(parts.distances, round.distances);
  fill(parts.devices, round.devices);
  fill(parts.progress, say("progress", count));
  Object.assign(parts.bar, { max: count.total, value: count.done });
  fill(parts.next, next && say(count.done ? "resume" : "start", next));
  if (next) parts.next.href = address("read", date, reader, next.id);
  parts.early.hidden = date <= today();
  parts.return.open = !next;
  parts.finished.hidden = Boolean(next);
  parts.map.href = address("map", date, reader);
  parts.way.append(...steps(round.stages.flatMap((stage) => (stage.readings.length ? [] : stage.way))));
  parts.return.hidden = !parts.way.children.length;
  round.stages.filter((stage) => stage.readings.length).forEach((stop, index) => {
    const href = address("read", date, reader, (firstOpen(stop.readings) ?? stop.readings[0]).id);
    parts.stops.append(row(href, `${index + 1}. ${stop.place}`, stop.at, shareOf(countOf(stop.readings, date))));
  });
  return { back: "#", isLive: true };
}

export function mapScreen(date, reader, instrument) {
  const round = roundAt(date, reader);
  if (!round) return go("#", say("gone"), "warning");
  const parts = screen("map");
  fill(parts.title, titleOf(round));
  fill(parts.distances, round.distances);
  const network = state.pack.networks[round.network];
  const readings = readingsOf(round);
  const here = readings.find(({ id }) => id === Number(instrument));
  const drawn = withPaths({ ...round, colour: 0 }, network.galleries);
  const map = new SiteMap(document.getElementById("map"), network);
  const routes = new RouteLayer(map);
  routes.show([drawn], drawn);
  map.fit(drawn.legs.flatMap((leg) => leg.path));
  routes.markStop(here?.number);
  routes.addEventListener("stop", ({ detail }) => go(address("read", date, reader, readings.find(({ number }) => number === detail).id)));
  return { back: here ? address("read", date, reader, here.id) : address("round", date, reader), leave: () => map.leaflet.remove() };
}

export function findScreen() {
  const parts = screen("find");
  const plain = (text) => text.normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
  const all = Object.entries(state.pack.instruments).map(([id, one]) => ({ ...one, id, keys: [plain(one.tag), plain(one.place)] }));
  all.sort((a, b) => a.tag.localeCompare(b.tag, undefined, { numeric: true }));
  const list = () => {
    const wanted = plain(parts.search.value);
    const found = all.filter(({ keys }) => keys.some((key) => key.includes(wanted)));
    found.sort((a, b) => (b.keys[0] === wanted) - (a.keys[0] === wanted));
    parts.found.replaceChildren(...found.slice(0, MOST_FOUND).map((one) => row(address("instrument", one.id), one.tag, `${one.type} · ${one.place}`)));
    parts.none.hidden = found.length > 0;
  };
  parts.search.addEventListener("input", list);
  list();
  parts.search.focus();
  return { back: "#" };
}
