// Installs the service worker, and moves to a new release: at once if that was ready before this visit, else when the
// user agrees. The address holds the whole state, so the reload loses nothing.

/** @param {ServiceWorker} next */
function offer(next) {
  document.getElementById("update")?.removeAttribute("hidden");
  document.getElementById("reload")?.addEventListener("click", () => next.postMessage("take over"));
}

/** @param {ServiceWorkerContainer} container */
async function keepOffline(container) {
  let hasBuild = container.controller !== null;
  container.addEventListener("controllerchange", () => {
    if (hasBuild) location.reload();
    hasBuild = true;
  });

  const registration = await container.register("offline.js", { updateViaCache: "none" });
  const watch = () => {
    const next = registration.installing;
    next?.addEventListener("statechange", () => next.state === "installed" && hasBuild && offer(next));
  };
  registration.waiting?.postMessage("take over");
  registration.addEventListener("updatefound", watch);
  watch();
  await registration.update();
}

try {
  await keepOffline(navigator.serviceWorker);
} catch {
  // There is no network, or no service worker, as without TLS. The page runs all the same.
}
