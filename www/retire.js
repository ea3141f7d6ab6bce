// What `cargo xtask serve` gives in place of the service worker. Its port is shared with other projects, so nothing may
// stay there. A worker that an earlier Layerlab has left takes this for its next release, and is removed by it.

const retiring = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

async function retire() {
  await retiring.registration.unregister();
  const own = (await caches.keys()).filter((name) => name.startsWith(`layerlab ${retiring.registration.scope} `));
  await Promise.all(own.map((name) => caches.delete(name)));
}

retiring.addEventListener("install", () => retiring.skipWaiting());
retiring.addEventListener("activate", (event) => event.waitUntil(retire()));
