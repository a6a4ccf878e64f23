// The phone page's service worker. The server puts RELEASE before this text: { family, version, files }.
// It keeps only the page and its files. Rounds and entries are in the page's own database, which it never touches.

const CACHE = RELEASE.family + RELEASE.version;
const PAGE = new URL(self.registration.scope).pathname;

async function keepAll() {
  // A redirect leads to the login page, which must not be kept in the page's place.
  const requests = [PAGE, ...RELEASE.files].map((path) => new Request(path, { cache: "reload", redirect: "error" }));
  await (await caches.open(CACHE)).addAll(requests);
  await self.skipWaiting();
}

async function dropEarlier() {
  for (const name of await caches.keys()) {
    if (name.startsWith(RELEASE.family) && name !== CACHE) await caches.delete(name);
  }
  await self.clients.claim();
}

self.addEventListener("install", (event) => event.waitUntil(keepAll()));
self.addEventListener("activate", (event) => event.waitUntil(dropEarlier()));

// The kept copy comes first, since a weak signal can take minutes to fail.
self.addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  if (event.request.method === "GET" && (pathname === PAGE || RELEASE.files.includes(pathname))) {
    event.respondWith(caches.match(pathname, { cacheName: CACHE }).then((kept) => kept ?? fetch(event.request)));
  }
});
