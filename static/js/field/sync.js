// Sends the waiting entries and fetches the pack, whenever there is a signal.
// An entry stops waiting only when the server names it as safe.

import { PACK, phoneSeconds, reload, reloadEntries, state, waiting } from "./state.js";
import * as store from "./store.js";

const BATCH = 50;
const RETRY_MS = 15_000;
const PACK_AGE_MS = 300_000;
const PATIENCE_MS = { greeting: 15_000, transfer: 180_000 };

/** `status` is "", "offline", "login", "refused" or "failed". Sends "change". */
export const link = Object.assign(new EventTarget(), { status: "" });

class Trouble extends Error {}

let running = false;
let askedAgain = false;
let packDue = 0;

async function ask(url, options = {}, patience = PATIENCE_MS.transfer) {
  const request = { cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(patience), ...options };
  const response = await fetch(url, request).catch(() => null);
  if (!response) throw new Trouble("offline");
  if (response.type === "opaqueredirect") throw new Trouble("login");
  if (!options.method && [403, 404].includes(response.status)) throw new Trouble("refused");
  const answer = response.ok && (await response.json().catch(() => null));
  if (!answer) throw new Trouble("failed");
  return answer;
}

/** A finding goes alone, for its photo. A correction waits until what it corrects is safe. */
function nextBatch(user, tried) {
  const unsent = new Set(waiting().map(({ data }) => data.uid));
  const ready = waiting().filter(({ user: maker, data }) => maker === user && !tried.has(data.uid) && !unsent.has(data.replaces));
  const readings = ready.filter(({ data }) => data.kind !== "finding");
  return readings.length ? readings.slice(0, BATCH) : ready.slice(0, 1);
}

async function send(batch, csrf) {
  const entries = await Promise.all(batch.map(async (entry) => ({ ...entry.data, photo: await store.photoOf(entry) })));
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrf };
  const body = JSON.stringify({ sent: phoneSeconds(), entries });
  const { safe = [] } = await ask(document.body.dataset.sync, { method: "POST", headers, body });
  await store.changeEntries(batch.filter(({ data }) => safe.includes(data.uid)), { isSent: true });
  await reloadEntries();
}

async function fetchPack() {
  const held = state.entries.filter((entry) => entry.isSent);
  const pack = await ask(document.body.dataset.pack);
  await store.keepPack(PACK, { ...pack, fetched: state.contact[0] }, held);
  packDue = performance.now() + PACK_AGE_MS;
  await reload();
}

async function exchange() {
  const { user, now, csrf } = await ask(document.body.dataset.sync, {}, PATIENCE_MS.greeting);
  state.contact = [now, phoneSeconds()];
  await store.keep("contact", state.contact);
  await reloadEntries();
  const tried = new Set();
  for (let batch; (batch = nextBatch(user, tried)).length; ) {
    for (const { data } of batch) tried.add(data.uid);
    await send(batch, csrf).catch((error) => {
      if (error.message !== "failed") throw error; // One bad batch must not hold up the rest.
    });
  }
  if (state.pack?.user !== user || performance.now() >= packDue) await fetchPack();
  return waiting().some(({ data }) => tried.has(data.uid)) ? "failed" : "";
}

/** Safe to call at any time. */
export async function sync({ withPack = false } = {}) {
  if (withPack) packDue = 0;
  askedAgain = true;
  if (running) return;
  running = true;
  while (askedAgain) {
    askedAgain = false;
    link.status = await exchange().catch((error) => (error instanceof Trouble ? error.message : "failed"));
    link.dispatchEvent(new Event("change"));
  }
  running = false;
}

export function keepInStep() {
  state.addEventListener("recorded", () => sync());
  addEventListener("online", () => sync({ withPack: true }));
  document.addEventListener("visibilitychange", () => document.hidden || sync({ withPack: true }));
  setInterval(() => (link.status || waiting().length || performance.now() >= packDue) && sync(), RETRY_MS);
  sync();
}
