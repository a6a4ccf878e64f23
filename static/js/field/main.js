// The phone page. The address says which screen shows: #round/<date>/<reader>, #instrument/<id>, and so on.

import { findingScreen } from "./finding.js";
import { findScreen, homeScreen, mapScreen, roundScreen } from "./lists.js";
import { go, say, screen, showSaying } from "./page.js";
import { instrumentScreen, readScreen } from "./reading.js";
import { reload, reloadEntries, state, waiting } from "./state.js";
import { changeEntries, cleared } from "./store.js";
import { keepInStep, link, sync } from "./sync.js";

// Each draws itself, and returns { back, isLive, leave }. A live screen has no form, and is drawn again with new data.
const SCREENS = { round: roundScreen, read: readScreen, instrument: instrumentScreen, map: mapScreen, find: findScreen, finding: findingScreen };
const part = (id) => document.getElementById(id);

let shown = {};
let shownPack;
let isKept = false;

function draw() {
  shown.leave?.();
  shownPack = state.pack;
  const [name, ...rest] = location.hash.slice(1).split("/");
  if (!state.pack) {
    screen("empty");
    shown = { isLive: true };
  } else shown = (Object.hasOwn(SCREENS, name) ? SCREENS[name](...rest.map(decoded)) : homeScreen(isKept)) ?? {};
  part("back").hidden = !shown.back;
  part("back").href = shown.back ?? "#";
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function navigate() {
  showSaying();
  scrollTo(0, 0);
  part("screen").focus({ preventScroll: true });
  draw();
}

const ofOthers = () => waiting().filter(({ user }) => state.pack && user !== state.pack.user);

function showStatus() {
  const count = waiting().length;
  const trouble = ["offline", "failed"].includes(link.status) && link.status;
  part("waiting").textContent = say(trouble || (count ? "waiting" : "sent"), { count });
  part("waiting").classList.toggle("some", count > 0);
  for (const status of ["login", "refused"]) part(status).hidden = link.status !== status;
  const others = ofOthers();
  const names = [...new Set(others.map(({ userName }) => userName))].join(", ");
  part("others").hidden = !others.length;
  part("others").firstElementChild.textContent = say("others", { names, count: others.length });
}

async function keepPage() {
  part("plain").hidden = "serviceWorker" in navigator;
  if (!navigator.serviceWorker) return;
  navigator.storage?.persist?.();
  // With no signal this fails, and the worker that is there goes on.
  navigator.serviceWorker.register(document.body.dataset.worker).then((registration) => registration.update()).catch(() => {});
  await navigator.serviceWorker.ready;
  isKept = true;
  if (shown.isLive) draw();
}

state.addEventListener("change", () => {
  showStatus();
  if (shown.isLive && state.pack !== shownPack) draw();
});
link.addEventListener("change", showStatus);
part("waiting").addEventListener("click", () => sync({ withPack: true }));
part("others").querySelector("button").addEventListener("click", async () => {
  await changeEntries(ofOthers(), { user: state.pack.user, userName: state.pack.userName });
  await reloadEntries();
  sync();
});
cleared.addEventListener("message", () => reload().then(() => go("#")));
addEventListener("hashchange", navigate);

await reload().catch(() => (part("unsaved").hidden = false));
draw();
keepPage();
keepInStep();
