// A bar under the notebook: how far Python has loaded, what to do next, and a newer edition.
import { keeper } from "./saving.js";

const bar = Object.assign(document.createElement("aside"), { id: "wl-bar", ariaLabel: "The course" });
bar.innerHTML = `<p role="status"></p><progress hidden aria-label="Loading Python"></progress>
  <button name="run" hidden></button><button name="retry" hidden>Try again</button>
  <button name="stop" hidden>Stop and restart</button><button name="renew" hidden>Get the new edition</button>
  <button name="download" hidden>Download</button><a name="files">Files</a><a name="book">The book</a>`;
const status = bar.querySelector("p");
const progress = bar.querySelector("progress");
const part = (name) => bar.querySelector(`[name=${name}]`);
const here = (name) => new URL(name, import.meta.url).href;
const pause = () => new Promise((resume) => setTimeout(resume, 200));

let news; // the loader's latest
new BroadcastChannel(here("python/loader.mjs")).onmessage = ({ data }) => (news = data);
let editions = {};
fetch(here("editions.json"), { cache: "no-cache" }).then(async (found) => (editions = await found.json()));

while (!window.jupyterapp) await pause();
const app = window.jupyterapp;

// A notebook shows a moment before it has a kernel, and running it then would open a dialog for every cell.
const execute = app.commands.execute.bind(app.commands);
app.commands.execute = (id, ...rest) => {
  const session = app.shell.currentWidget?.sessionContext;
  if (!session || session.isReady || !/^(notebook|runmenu|kernelmenu):(run|restart)/.test(id)) return execute(id, ...rest);
  const patience = new Promise((resume) => setTimeout(resume, 20_000)); // it may never get one
  return Promise.race([session.ready, patience]).then(() => execute(id, ...rest));
};

await app.restored;
navigator.storage?.persist?.();

const file = () => (app.shell.currentWidget?.context?.isReady ? app.shell.currentWidget.context : undefined);
const notebook = () => (file() && app.shell.currentWidget.sessionContext ? app.shell.currentWidget : undefined);
const asked = new URLSearchParams(location.search);
const EXERCISE = `Exercise ${Number(asked.get("exercise"))}`;

function exercise(panel) {
  const holds = (cell) => cell.model.sharedModel.source.includes(`# ${EXERCISE}:`);
  return panel.context.path === asked.get("path") ? panel.content.widgets.findIndex(holds) : -1;
}

function outdated(panel) {
  const saved = panel.model.getMetadata("windlib")?.edition;
  return Boolean(saved) && saved !== (editions[panel.context.path] ?? saved);
}

// What we know of each kernel since it last started.
const lives = new WeakMap();
function life(kernel) {
  if (!kernel) return {};
  if (!lives.has(kernel)) {
    const known = { ready: kernel.status === "idle" };
    lives.set(kernel, known);
    kernel.statusChanged.connect((_, state) => {
      if (state === "idle") known.ready = true;
      else if (state !== "busy") known.ready = known.ran = false;
      known.busySince = state === "busy" ? Date.now() : undefined;
    });
    kernel.anyMessage.connect((_, { msg: { header, content } }) => {
      if (header.msg_type !== "execute_reply" || content.status === "abort") return;
      known.ran = true;
      known.error = content.status === "error";
    });
  }
  return lives.get(kernel);
}

function message(panel, { ready, ran, error }, busy) {
  if (keeper(panel.context).elsewhere) return "This notebook is open in another tab. Changes here are not saved.";
  if (!ready && news?.state === "failed") return news.text;
  if (!ready && news?.loaded < 0.95 * news?.total) {
    const [loaded, total] = [news.loaded, news.total].map((bytes) => Math.round(bytes / 1e6));
    return `Loading Python: ${loaded} of ${total} MB. You can read meanwhile.`;
  }
  if (!ready) return panel.sessionContext.hasNoKernel && !news ? "No Python is running." : "Starting Python.";
  if (busy) return ran ? "Running." : "Running. The first cell takes the longest.";
  if (outdated(panel)) return "This chapter has a new edition. If you get it, your copy is kept under another name.";
  if (!ran) return "Ready. Nothing has run since Python started, so run the cells first.";
  if (error) return "A cell stopped with an error, which stands below it.";
  return "Ready. Your work is saved in this browser only.";
}

function update() {
  if (file()) keeper(file());
  const panel = notebook();
  const known = life(panel?.sessionContext.session?.kernel);
  const seconds = known.ready && known.busySince ? (Date.now() - known.busySince) / 1000 : 0;
  const busy = seconds > 1.5; // so that a slider does not make the bar flicker
  const text = panel ? message(panel, known, busy) : "The course begins with primer.ipynb. The book lists the chapters in order.";
  if (status.textContent !== text) status.textContent = text;
  const loading = text.startsWith("Loading");
  status.ariaLive = loading ? "off" : "polite";
  progress.hidden = !loading && !text.startsWith("Starting");
  if (loading) progress.value = news.loaded / news.total;
  else progress.removeAttribute("value");

  part("retry").hidden = text !== news?.text;
  part("run").hidden = !known.ready || busy;
  part("stop").hidden = seconds < 15 || !known.ran;
  part("renew").hidden = !panel || !outdated(panel) || keeper(file()).elsewhere;
  part("download").hidden = !file();
  part("run").textContent = panel && exercise(panel) >= 0 ? `Run up to ${EXERCISE}` : "Run all cells";
  const path = file()?.path;
  part("book").href = here(path in editions ? `../notebooks/${path.replace(/ipynb$/, "html")}` : "../index.html");
}

// Cells above are still being drawn, so we hold the place until the reader takes over.
async function show(panel, index) {
  const { content } = panel;
  let held = true;
  for (const kind of ["wheel", "keydown", "pointerdown"]) addEventListener(kind, () => (held = false), { once: true, capture: true });
  content.activeCellIndex = index;
  for (let steady = 0; held && steady < 10; await pause()) {
    const { node } = content.widgets[index];
    const target = [...node.querySelectorAll("h3")].find((title) => title.textContent.startsWith(EXERCISE)) ?? node;
    const before = content.outerNode.scrollTop;
    if (node.isConnected) {
      content.outerNode.scrollTop += target.getBoundingClientRect().top - content.outerNode.getBoundingClientRect().top - 16;
    }
    steady = node.isConnected && Math.abs(content.outerNode.scrollTop - before) < 2 ? steady + 1 : 0;
  }
}

async function leave(address) {
  if (file()) await keeper(file()).save();
  if (address) location.assign(address);
  else location.reload();
}

part("files").href = here("tree/index.html");
for (const link of bar.querySelectorAll("a")) {
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    leave(link.href);
  };
}
part("retry").onclick = () => leave();
part("stop").onclick = () => notebook().sessionContext.restartKernel();
part("download").onclick = () => keeper(file()).download();
part("run").onclick = async () => {
  const panel = notebook();
  const index = exercise(panel);
  panel.content.activeCellIndex = Math.max(index, 0);
  await app.commands.execute(index < 0 ? "notebook:run-all-cells" : "notebook:run-all-above");
  // Jupyter ends at the last cell. After an error, it shows that one instead.
  if (!life(panel.sessionContext.session?.kernel).error) show(panel, Math.max(index, 0));
};
part("renew").onclick = async ({ target }) => {
  const address = location.href; // which follows the file to its new name
  target.disabled = true;
  try {
    // Jupyter would take the old edition from the browser's cache.
    await (await fetch(here(`files/${file().path}`), { cache: "reload" })).blob();
    await keeper(file()).setAside(app.serviceManager.contents);
  } finally {
    target.disabled = false;
  }
  history.replaceState(null, "", address);
  location.reload();
};

// The notebooks link to Markdown files, which read better as the book's pages.
addEventListener("click", (event) => {
  const [, page, key] = event.target.closest?.(".jp-RenderedMarkdown a")?.href.match(/\bbook\/(\w+)\.md[^#]*#?([a-z]*)/) ?? [];
  if (!page) return;
  event.preventDefault();
  event.stopPropagation();
  open(here(`../book/${page}.html`) + (page === "bibliography" && key ? `#:~:text=${key}` : ""), "_blank", "noopener");
}, true);

document.body.append(bar);
setInterval(update, 250);
while (!notebook()) await pause();
await notebook().revealed;
if (exercise(notebook()) >= 0) show(notebook(), exercise(notebook()));
