// Starts Pyodide in a worker, with this site's wheels added to the release's own lock file.
// It stands in for pyodide.mjs, and reports its progress, which Pyodide does not.

const PATIENCE = 60_000; // ms without a byte
const plainFetch = globalThis.fetch.bind(globalThis);
const here = (name) => new URL(name, import.meta.url).href;

export async function loadPyodide(options, report = toTheLab) {
  let failure;
  try {
    const [release, wheels] = await Promise.all([json(here("pyodide.json")), json(here("wheels.json"))]);
    const address = here(release.address);
    const ours = closure(options.packages, wheels);
    const total = ours.reduce((sum, name) => sum + wheels[name].bytes, release.bytes);
    let loaded = 0;
    report({ state: "loading", loaded, total });

    const lock = await json(`${address}pyodide-lock.json`);
    for (const [name, entry] of Object.entries(wheels)) {
      lock.packages[name] = { ...entry, file_name: here(entry.file_name) };
    }
    // Pyodide only logs a download that fails, and may then wait for ever.
    const failed = new Promise((_, reject) => {
      const count = (bytes) => failure || report({ state: "loading", loaded: (loaded += bytes), total });
      globalThis.fetch = (url, init) =>
        download(String(url), init?.integrity, count).catch((error) => {
          reject((failure ??= error));
          throw error;
        });
    });
    const started = import(`${address}pyodide.mjs`).then((official) =>
      official.loadPyodide({
        ...options,
        indexURL: address,
        packageBaseUrl: address,
        lockFileContents: lock,
        packages: [...release.packages, ...ours],
      }),
    );
    const pyodide = await Promise.race([started, failed]);
    if (failure) throw failure;
    return pyodide;
  } catch (error) {
    failure = error;
    report({ state: "failed", text: `Python could not be loaded: ${error.message}` });
    throw error;
  } finally {
    globalThis.fetch = plainFetch;
  }
}

// The kernel's worker has no line to its page, so every open page of the lab hears this.
const channel = new BroadcastChannel(here("loader.mjs"));
const toTheLab = (news) => channel.postMessage(news);

function closure(names, wheels) {
  const found = new Set(names.filter((name) => name in wheels));
  for (const name of found) {
    for (const other of wheels[name].depends) if (other in wheels) found.add(other);
  }
  return [...found];
}

async function json(url) {
  const response = await download(url);
  return response.json().catch(() => {
    throw new Error(`${new URL(url).host} sent a page in place of a file. Does this network ask you to log in?`);
  });
}

async function download(url, integrity, count = () => {}) {
  const { host, origin, pathname } = new URL(url, location);
  const file = pathname.split("/").pop();
  const stop = new AbortController();
  const chunks = [];
  let response, timer;
  const wait = () => {
    clearTimeout(timer);
    timer = setTimeout(() => stop.abort(), PATIENCE);
  };
  try {
    wait();
    // Our files keep their names from one edition to the next, so the cache must ask first.
    const cache = origin === location.origin ? "no-cache" : "default";
    response = await plainFetch(url, { cache, signal: stop.signal });
    const reader = response.body.getReader();
    for (let part; response.ok && !(part = await reader.read()).done; wait()) {
      chunks.push(part.value);
      count(part.value.length);
    }
  } catch {
    throw new Error(`${host} does not answer. Check your connection, and that nothing blocks that address.`);
  } finally {
    clearTimeout(timer);
  }
  if (!response.ok) throw new Error(`${host} answers ${response.status} for ${file}.`);

  // The browser checks the sum, since crypto.subtle is missing on a classroom's plain http.
  const type = file.endsWith(".wasm") ? "application/wasm" : "";
  const copy = URL.createObjectURL(new Blob(chunks, { type }));
  try {
    return await plainFetch(copy, { integrity });
  } catch {
    throw new Error(`${file} from ${host} has the wrong checksum. It was changed or cut short on the way.`);
  } finally {
    URL.revokeObjectURL(copy);
  }
}
