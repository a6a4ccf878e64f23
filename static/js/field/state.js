// What the phone knows: the pack from the server, and on top of it the entries made here.

import * as store from "./store.js";

export const SITE = Number(document.body.dataset.site);
export const PACK = `pack-${SITE}`;

/** Sends "change" whenever these are read anew. */
export const state = Object.assign(new EventTarget(), { pack: null, contact: null, entries: [] });

let recorded = new Map(); // By instrument, the oldest first.

export async function reload() {
  const [pack, contact, entries] = await Promise.all([store.kept(PACK), store.kept("contact"), store.allEntries()]);
  Object.assign(state, { pack, contact });
  take(entries);
}

export const reloadEntries = async () => take(await store.allEntries());

function take(entries) {
  state.entries = entries.filter((entry) => entry.site === SITE);
  const all = new Map((state.pack?.entries ?? []).map((entry) => [entry.id, { ...entry, day: entry.round }]));
  for (const { data, day, user } of state.entries) {
    all.delete(data.replaces);
    if (data.kind === "done" || data.kind === "skipped") all.set(data.uid, { ...data, id: data.uid, day, own: user === state.pack?.user });
  }
  recorded = new Map();
  for (const entry of all.values()) recorded.set(entry.instrument, [...(recorded.get(entry.instrument) ?? []), entry]);
  state.dispatchEvent(new Event("change"));
}

export const waiting = () => state.entries.filter((entry) => !entry.isSent);

/** The instrument's latest entry for that day. A reading counts for more than a skip. */
export function entryOf(instrument, day) {
  const entries = (recorded.get(instrument) ?? []).filter((entry) => entry.day === day);
  return entries.findLast((entry) => entry.kind === "done") ?? entries.at(-1);
}

/** Its quantities, with the last value of an earlier day: that may have been read since the pack was fetched. */
export function quantitiesOf(instrument, day) {
  const earlier = (recorded.get(instrument) ?? []).filter((entry) => entry.value && entry.day < day);
  const given = state.pack.instruments[instrument]?.quantities;
  return (given?.length ? given : [{}]).map((quantity, index) =>
    earlier.reduce((known, { value, day: lastDate }) => {
      const last = value.split("|")[index];
      return last && lastDate >= (known.lastDate ?? "") ? { ...known, last, lastDate } : known;
    }, quantity),
  );
}

export const phoneSeconds = () => Date.now() / 1000;

/** By the server's clock, as far as the phone can tell. */
export const trueSeconds = () => phoneSeconds() + (state.contact ? state.contact[0] - state.contact[1] : 0);

/** The date at the dam, as 2027-01-04. */
export function today() {
  const format = new Intl.DateTimeFormat("en", { timeZone: state.pack.timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  const parts = Object.fromEntries(format.formatToParts(trueSeconds() * 1000).map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}-${parts.day}`;
}

/** Queues an entry, and resolves with its uid once it is on the disk. Sends "recorded". */
export async function record(fields, photo) {
  // randomUUID needs HTTPS.
  const uid = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
  const data = { uid, made: phoneSeconds(), contact: state.contact, ...fields };
  const { user, userName } = state.pack;
  await store.addEntry({ site: SITE, user, userName, day: fields.round ?? today(), isSent: false, data }, photo);
  await reloadEntries();
  state.dispatchEvent(new Event("recorded"));
  return uid;
}

export const roundAt = (date, reader) => state.pack.rounds.find((round) => round.date === date && round.reader === reader);

/** In walking order, each with its stop and the stop's number. */
export function readingsOf(round) {
  const stops = round.stages.filter((stage) => stage.readings.length);
  return stops.flatMap((stop, index) => stop.readings.map((reading) => ({ ...reading, stop, number: index + 1 })));
}
