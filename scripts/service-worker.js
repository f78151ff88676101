/* global BUILD, FILES */
// The build puts BUILD and FILES above this code; see offline.mjs.

const { scope } = self.registration;
// Several copies of the lab may share an origin, each under its own path.
const PREFIX = `click-lab ${scope} `;
const CACHE = PREFIX + BUILD;

const isPage = (url) => [scope, `${scope}index.html`].includes(url.split(/[?#]/)[0]);
const releases = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX));

// A release takes over only once all its files are stored.
async function install() {
  const cache = await caches.open(CACHE);
  await cache.addAll(FILES.map((file) => new Request(file, { cache: 'no-cache' })));
  // The page is not named by its content, and a host in mid-deployment may still give the last one.
  const page = await cache.match('./', { ignoreVary: true });
  if (!(await page.text()).includes(BUILD)) throw new Error('The host gave the page of another release.');
  await self.skipWaiting();
}

async function takeOver() {
  await self.clients.claim();
  for (const client of await self.clients.matchAll()) client.postMessage(BUILD);
}

/** Deletes the releases that no tab runs. Each tab holds a lock with the name of its cache; see Offline.tsx. */
async function prune() {
  const names = await releases();
  const windows = await self.clients.matchAll({ includeUncontrolled: true });
  const { held } = await navigator.locks.query();
  const inUse = held.map(({ name }) => name).filter((name) => name.startsWith(PREFIX));
  // A tab without a lock is still loading, or is of a release that took none. It may need any cache.
  if (windows.filter(({ url }) => isPage(url)).length > inUse.length) return;
  if (self.registration.installing || self.registration.waiting) return;
  for (const name of names) if (name !== CACHE && !inUse.includes(name)) await caches.delete(name);
}

/** Gives up an address that no longer has the lab, such as a port of localhost that now serves something else. */
async function leaveIfGone() {
  const { ok, status, headers } = await fetch(location.href, { cache: 'no-store', signal: AbortSignal.timeout(5000) });
  const isGone = ok ? headers.get('Content-Type')?.includes('html') : [404, 410].includes(status);
  if (isGone) await self.registration.unregister();
}

/** Nothing that is stored waits for the host. Tabs of older releases find their files in the older caches. */
async function answer(request) {
  const opensLab = request.mode === 'navigate' && isPage(request.url);
  if (opensLab) leaveIfGone().catch(() => {});
  for (const cacheName of opensLab ? [CACHE] : new Set([CACHE, ...(await releases())])) {
    const stored = await caches.match(opensLab ? './' : request, { cacheName, ignoreVary: true });
    if (stored) return stored;
  }
  return fetch(request);
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(takeOver()));
// A tab reports once it holds its lock. It may have been loading when this release took over, so it is told again.
self.addEventListener('message', (event) => {
  event.source.postMessage(BUILD);
  event.waitUntil(prune());
});
self.addEventListener('fetch', (event) => {
  if (event.request.method === 'GET') event.respondWith(answer(event.request));
});
