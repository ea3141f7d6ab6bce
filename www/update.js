// Installs the service worker, and moves to a new release: at once if that was ready before this visit, else when the
// user agrees. Only that tab reloads, and since the address holds the whole state, it loses nothing.

let hasAgreed = false;

/** @param {ServiceWorker} next */
function moveTo(next) {
  hasAgreed = true;
  // Another tab may have let it take over already.
  if (next.state === "installed") next.postMessage("take over");
  else location.reload();
}

/** @param {ServiceWorker} next */
function offer(next) {
  document.getElementById("update")?.removeAttribute("hidden");
  const button = document.getElementById("reload");
  if (button) button.onclick = () => moveTo(next);
}

/** Browsers may otherwise drop the offline copy and the stored lesson. */
function askForLastingStorage() {
  navigator.storage?.persist?.().catch(() => {});
}

/** @param {ServiceWorkerContainer} container */
async function keepOffline(container) {
  let hasBuild = container.controller !== null;
  container.addEventListener("controllerchange", () => {
    if (hasAgreed) location.reload();
    hasBuild = true;
  });

  const registration = await container.register("offline.js", { updateViaCache: "none" });
  const watch = () => {
    const next = registration.installing;
    next?.addEventListener("statechange", () => next.state === "installed" && hasBuild && offer(next));
  };
  if (registration.waiting && hasBuild) moveTo(registration.waiting);
  registration.addEventListener("updatefound", watch);
  watch();
  await registration.update();
}

addEventListener("lessonstored", askForLastingStorage);
// Firefox asks the user, which a first visit should not.
if (window === top && !navigator.userAgent.includes("Firefox")) askForLastingStorage();

// Not awaited, so that a failure cannot pass for one of the page.
keepOffline(navigator.serviceWorker).catch(() => {
  // There is no network, or no service worker, as without TLS. The page runs all the same.
});
