// What the phone keeps, in IndexedDB. Later releases must go on reading all that is stored here.
//
//   kept      by name: "pack-<site>", and "contact": the last moment of signal, by the server's clock and the phone's
//   entries   { key, site, user, userName, day, isSent, data }; `data` is an Entry of planner/phone/receiving.py
//   photos    base64, by the entry's uid

const STORES = ["kept", "entries", "photos"];
let opened;

function database() {
  return (opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("damrounds-field", 1);
    request.onupgradeneeded = () => {
      for (const name of STORES) request.result.createObjectStore(name, name === "entries" ? { keyPath: "key", autoIncrement: true } : {});
    };
    request.onsuccess = () => {
      // A phone may close the database under a page that has slept.
      request.result.onclose = request.result.onversionchange = () => {
        request.result.close();
        opened = undefined;
      };
      resolve(request.result);
    };
    request.onerror = () => {
      opened = undefined;
      reject(request.error);
    };
  }));
}

/** Resolves once the work is on the disk, with the result of the request that it returns. */
async function transact(mode, work) {
  const transaction = (await database()).transaction(STORES, mode, { durability: "strict" });
  const request = work(Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const kept = (name) => transact("readonly", (stores) => stores.kept.get(name));
export const keep = (name, value) => transact("readwrite", (stores) => stores.kept.put(value, name));
export const allEntries = () => transact("readonly", (stores) => stores.entries.getAll());
export const photoOf = (entry) => transact("readonly", (stores) => stores.photos.get(entry.data.uid));

export function addEntry(entry, photo) {
  return transact("readwrite", (stores) => {
    if (photo) stores.photos.put(photo, entry.data.uid);
    stores.entries.add(entry);
  });
}

/** Changes those of the entries that are still stored: another tab may have cleared them. */
export function changeEntries(entries, changes) {
  return transact("readwrite", (stores) => {
    for (const { key, data } of entries) {
      stores.entries.get(key).onsuccess = ({ target }) => target.result && stores.entries.put({ ...target.result, ...changes });
      if (changes.isSent) stores.photos.delete(data.uid);
    }
  });
}

/** A new pack takes the place of the sent entries that it holds. */
export function keepPack(name, pack, heldEntries) {
  return transact("readwrite", (stores) => {
    stores.kept.put(pack, name);
    for (const { key } of heldEntries) stores.entries.delete(key);
  });
}

/** Tells the other open pages to forget what they show. */
export const cleared = new BroadcastChannel("damrounds-field-cleared");

export async function clearPhone() {
  await transact("readwrite", (stores) => STORES.forEach((name) => stores[name].clear()));
  for (const registration of (await navigator.serviceWorker?.getRegistrations()) ?? []) {
    if (registration.scope.endsWith("/field/")) await registration.unregister();
  }
  for (const name of (await globalThis.caches?.keys()) ?? []) {
    if (name.startsWith("damrounds-field-")) await caches.delete(name);
  }
  cleared.postMessage(null);
}
