/* global BUILD, FILES */
// The service worker of release 0.1.0, which browsers still have installed. Tests upgrade from it.

// Several copies of the lab may share an origin, each under its own path.
const PREFIX = `click-lab ${self.registration.scope} `;
const CACHE = PREFIX + BUILD;

// A release takes over only once all its files are stored, so the cache never holds a mix of two.
self.addEventListener('install', (event) => {
  const requests = FILES.map((file) => new Request(file, { cache: 'no-cache' }));
  event.waitUntil(
    caches
      .open(CACHE)
      .then((cache) => cache.addAll(requests))
      .then(() => self.skipWaiting()),
  );
});

async function takeOver() {
  for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
  await self.clients.claim();
  for (const client of await self.clients.matchAll()) client.postMessage(BUILD);
}

self.addEventListener('activate', (event) => event.waitUntil(takeOver()));

async function answer(request) {
  const stored = (key) => caches.match(key, { cacheName: CACHE, ignoreVary: true });
  // The page comes from the host when it can, so a new release shows at once. Assets are named by their content.
  if (request.mode === 'navigate') return fetch(request).catch(() => stored('./'));
  return (await stored(request)) ?? fetch(request);
}

self.addEventListener('fetch', (event) => {
  if (event.request.method === 'GET') event.respondWith(answer(event.request));
});
