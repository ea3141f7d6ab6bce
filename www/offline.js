// The service worker. It stores one whole build, each file checked against its hash, and serves nothing else until a
// newer worker has stored all of the next. So a page never meets files of two builds.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

/** @type {Record<string, string>} Each file with its hash; the build fills this in. */
const FILES = {};
const FAMILY = `layerlab ${worker.registration.scope} `;
const CACHE =
  FAMILY +
  Object.values(FILES)
    .map((hash) => hash.slice(7, 15))
    .join("");

async function store() {
  const requests = Object.entries(FILES).map(
    ([name, integrity]) => new Request(name, { integrity, cache: "no-cache" }),
  );
  await (await caches.open(CACHE)).addAll(requests);
}

async function takeOver() {
  const older = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {string} name
 * @param {Request} request
 */
async function serve(name, request) {
  const stored = await caches.match(name, { cacheName: CACHE, ignoreVary: true });
  if (!stored) return fetch(request);
  // Some hosts redirect index.html to its folder, and a navigation refuses a response that came that way.
  return stored.redirected ? new Response(stored.body, stored) : stored;
}

worker.addEventListener("install", (event) => event.waitUntil(store()));
worker.addEventListener("activate", (event) => event.waitUntil(takeOver()));
worker.addEventListener("message", () => worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  const [path] = event.request.url.split(/[?#]/);
  const name = path.slice(worker.registration.scope.length) || "index.html";
  if (path.startsWith(worker.registration.scope) && Object.hasOwn(FILES, name)) {
    event.respondWith(serve(name, event.request));
  }
});
