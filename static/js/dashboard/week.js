// Ties the board, the map and the list of stops together. The address holds the choice: #date/reader/tag.

import { pageData } from "../dom.js";
import { showFindings } from "../map/findings.js";
import { RouteLayer, withPaths } from "../map/routes.js";
import { SiteMap } from "../map/site-map.js";
import { load } from "./load.js";

const explorer = document.getElementById("explorer");
const panel = document.getElementById("round");
const readerPicker = document.getElementById("pick-reader");
const failure = document.getElementById("load-failure");

let rounds, map, routes;
let choice = {};

const addressOf = (date, reader) => `#${date}${reader ? `/${encodeURIComponent(reader)}` : ""}`;

function parse(hash) {
  try {
    const [date, reader = "", tag = ""] = hash.slice(1).split("/").map(decodeURIComponent);
    return explorer.querySelector(`[data-day="${CSS.escape(date)}"]`) ? { date, reader, tag } : null;
  } catch {
    return null; // Not an address of ours.
  }
}

function firstChoice() {
  const round = rounds.find(({ date }) => date >= explorer.dataset.today) ?? rounds[0];
  return parse(location.hash) ?? { date: round.date, reader: round.reader };
}

async function choose(wanted, { fit = true } = {}) {
  const { date, reader, tag } = (choice = wanted);
  const ofDay = rounds.filter((round) => round.date === date);
  const chosen = ofDay.find((round) => round.reader === reader);
  const shown = chosen ? [chosen] : reader ? [] : ofDay;
  markChoice();
  routes.show(reader && !chosen ? [] : ofDay, chosen);
  if (fit) map.fit(shown.flatMap((round) => round.legs.flatMap((leg) => leg.path)));
  await fillPanel(wanted);
  const row = tag && [...panel.querySelectorAll("[data-tag]")].find((item) => item.dataset.tag === tag);
  if (row) {
    row.classList.add("found");
    markStop(Number(row.closest("[data-stop]").dataset.stop));
  }
}

function markChoice() {
  const { date, reader } = choice;
  for (const link of document.querySelectorAll(".board a[data-date]")) {
    const chosen = link.dataset.date === date && (link.dataset.reader ?? "") === reader;
    if (chosen) link.setAttribute("aria-current", "true");
    else link.removeAttribute("aria-current");
  }
  for (const button of explorer.querySelectorAll("[data-day]")) {
    button.setAttribute("aria-pressed", button.dataset.day === date);
  }
  readerPicker.value = reader;
}

async function fillPanel(wanted) {
  panel.setAttribute("aria-busy", "true");
  const query = new URLSearchParams({ date: wanted.date, reader: wanted.reader });
  const html = await load(`${panel.dataset.url}&${query}`).then((response) => response.text(), () => null);
  if (wanted !== choice) return; // A later choice has overtaken this one.
  const hadFocus = panel.contains(document.activeElement);
  failure.hidden = html !== null;
  panel.innerHTML = html ?? ""; // Rendered, and escaped, by the server's template.
  panel.removeAttribute("aria-busy");
  if (hadFocus) panel.focus({ preventScroll: true });
}

function markStop(number) {
  routes.markStop(number);
  for (const item of panel.querySelectorAll("[data-stop]")) {
    const marked = Number(item.dataset.stop) === number;
    item.querySelector("button").setAttribute("aria-pressed", marked);
    if (marked) revealInList(item);
  }
}

/** Scrolls the list alone: scrollIntoView would move the page, and the map with it. */
function revealInList(item) {
  const list = item.parentElement;
  const hidden = item.offsetTop < list.scrollTop || item.offsetTop + item.offsetHeight > list.scrollTop + list.clientHeight;
  if (hidden) list.scrollTop = item.offsetTop;
}

function go(date, reader, options) {
  history.replaceState(null, "", addressOf(date, reader));
  choose({ date, reader }, options);
}

function showMap() {
  const { top } = explorer.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) explorer.scrollIntoView({ block: "nearest" });
}

function listen() {
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-date]");
    const day = event.target.closest("[data-day]");
    const stop = event.target.closest("[data-stop]");
    if (link && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      go(link.dataset.date, link.dataset.reader ?? "");
      showMap();
    } else if (day) go(day.dataset.day, choice.reader);
    else if (stop && !event.target.closest("a")) markStop(Number(stop.dataset.stop));
  });
  readerPicker.addEventListener("change", () => go(choice.date, readerPicker.value));
  routes.addEventListener("round", ({ detail }) => go(detail.date, detail.reader, { fit: false }));
  routes.addEventListener("stop", ({ detail }) => markStop(detail));
  addEventListener("hashchange", () => parse(location.hash) && choose(parse(location.hash)));
}

async function start() {
  const data = await load(explorer.dataset.url).then((response) => response.json(), () => null);
  failure.hidden = data !== null;
  if (!data) return;
  rounds = data.rounds.map((round) => withPaths(round, data.network.galleries));
  map = new SiteMap(document.getElementById("map"), data.network);
  routes = new RouteLayer(map);
  showFindings(map, pageData("open-findings"));
  listen();
  if (parse(location.hash)) showMap();
  await choose(firstChoice());
}

start();
