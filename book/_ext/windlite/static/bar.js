// A bar under the notebook: how far Python has loaded, what to do next, and a newer edition.

const bar = Object.assign(document.createElement("aside"), { id: "wl-bar", ariaLabel: "The course" });
bar.innerHTML = `<p role="status"></p><progress aria-label="Loading Python"></progress>
  <button name="run" hidden></button><button name="retry" hidden>Try again</button>
  <button name="renew" hidden>Get the new edition</button>
  <button name="download">Download</button><a name="files">Files</a><a name="book">The book</a>`;
const status = bar.querySelector("p");
const progress = bar.querySelector("progress");
const part = (name) => bar.querySelector(`[name=${name}]`);
const here = (name) => new URL(name, import.meta.url).href;
const pause = () => new Promise((resume) => setTimeout(resume, 200));

let ready = false;
let news; // the loader's latest
new BroadcastChannel(here("python/loader.mjs")).onmessage = ({ data }) => {
  if (news?.state !== "failed") news = data;
};

while (!window.jupyterapp) await pause();
const app = window.jupyterapp;
await app.restored;
const editions = await fetch(here("editions.json"), { cache: "no-cache" }).then((found) => found.json());
navigator.storage?.persist?.();

const notebook = () => {
  const panel = app.shell.currentWidget;
  return panel?.sessionContext && panel.context?.isReady ? panel : undefined;
};
const asked = new URLSearchParams(location.search);
const heading = new RegExp(`^#+ Exercise ${Number(asked.get("exercise"))}\\b`, "m");
const exercise = (panel) =>
  panel.context.path === asked.get("path")
    ? panel.content.widgets.findIndex((cell) => heading.test(cell.model.sharedModel.source))
    : -1;
const outdated = (panel) => {
  const saved = panel.model.getMetadata("windlib")?.edition;
  return Boolean(saved) && saved !== (editions[panel.context.path] ?? saved);
};

function goTo(panel, index) {
  if (index < 0) return;
  panel.content.activeCellIndex = index;
  panel.content.scrollToItem(index, "start");
}

function message(panel, kernel) {
  if (!ready && news?.state === "failed") return news.text;
  if (!ready && news?.loaded < 0.95 * news?.total) {
    const [loaded, total] = [news.loaded, news.total].map((bytes) => Math.round(bytes / 1e6));
    return `Loading Python: ${loaded} of ${total} MB. You can read meanwhile.`;
  }
  if (!ready) return "Starting Python.";
  if (kernel?.status === "busy") return "Running. The first cell takes the longest.";
  if (outdated(panel)) return "This chapter has a new edition. If you get it, your copy is kept under another name.";
  return "Ready. Your work is saved in this browser only.";
}

function update() {
  const panel = notebook();
  const kernel = panel?.sessionContext.session?.kernel;
  bar.hidden = !panel;
  document.body.classList.toggle("wl-with-bar", Boolean(panel));
  if (!panel) return;
  const was = ready;
  ready = Boolean(kernel) && (kernel.status === "idle" || (ready && kernel.status === "busy"));
  if (was && !ready) news = undefined; // a restart
  const failed = !ready && news?.state === "failed";
  const text = panel.sessionContext.hasNoKernel && !news ? "" : message(panel, kernel);
  if (status.textContent !== text) status.textContent = text;
  status.ariaLive = ready || failed ? "polite" : "off";
  progress.hidden = ready || failed || !text;
  if (text.startsWith("Loading")) progress.value = news.loaded / news.total;
  else progress.removeAttribute("value");
  part("retry").hidden = !failed;
  part("renew").hidden = !outdated(panel);
  part("run").hidden = !ready || kernel.status === "busy";
  part("run").textContent = exercise(panel) < 0 ? "Run all cells" : `Run up to Exercise ${Number(asked.get("exercise"))}`;
  const page = panel.context.path in editions ? `notebooks/${panel.context.path.replace(/ipynb$/, "html")}` : "";
  part("book").href = here(`../${page || "index.html"}`);
}

part("files").href = here("tree/index.html");
part("retry").onclick = () => location.reload();
part("run").onclick = async () => {
  const panel = notebook();
  const index = exercise(panel);
  const top = index < 0 ? 0 : index;
  goTo(panel, top);
  await app.commands.execute(index < 0 ? "notebook:run-all-cells" : "notebook:run-all-above");
  // Jupyter ends at the last cell. After an error, it shows that one instead.
  const outputs = panel.model.toJSON().cells.flatMap((cell) => cell.outputs ?? []);
  if (!outputs.some((output) => output.output_type === "error")) goTo(panel, top);
};
part("download").onclick = async () => {
  await notebook().context.save();
  await app.commands.execute("docmanager:download");
};
part("renew").onclick = async () => {
  const { context } = notebook();
  const { contents } = app.serviceManager;
  const path = context.path;
  await context.save();
  let kept;
  for (let number = 1; !kept; number++) {
    const name = path.replace(/\.ipynb$/, `-mine-${number}.ipynb`);
    kept = await contents.get(name, { content: false }).then(() => undefined, () => name);
  }
  const address = location.href;
  await contents.rename(path, kept); // which uncovers the site's file
  location.replace(address);
};
// Autosave waits for some seconds, and a closed tab does not.
document.addEventListener("visibilitychange", () => {
  if (document.hidden && notebook()?.model.dirty) notebook().context.save();
});

document.body.append(bar);
setInterval(update, 250);
while (!notebook()) await pause();
await notebook().revealed;
goTo(notebook(), exercise(notebook()));
