// Starts the page's own wasm module as a worker. From then on, web/src/browser/in_worker.rs takes the messages.

/** @param {Event} greeting */
async function start(greeting) {
  const { data } = /** @type {MessageEvent<{glue: string, module: WebAssembly.Module}>} */ (greeting);
  const { default: init } = await import(data.glue);
  await init({ module_or_path: data.module });
}

// The page hears of an error, but not of a rejected promise.
self.addEventListener("message", (greeting) => start(greeting).catch(reportError), { once: true });
