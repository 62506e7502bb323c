// The page "Your own wind". Python runs in a worker, and every text from a file is set as text.
(() => {
  const root = document.getElementById("wl-own");
  const [drop, picker, status, progress, faults, settings, result, frame] = [
    ".wl-drop", "[type=file]", "[role=status]", "progress", ".wl-faults", ".wl-settings", ".wl-result", "iframe",
  ].map((selector) => root.querySelector(selector));
  const [tableLink, reportLink] = result.querySelectorAll("a");
  const EXAMPLES = {
    usda: { name: "half an hour of a real sonic anemometer above a canopy", preset: { heights: "7.11", minutes: "15" } },
    mast: { name: "a month of cups and vanes on BrightWind’s demonstration mast" },
  };
  const make = (tag, properties, ...children) => {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children);
    return node;
  };
  const sentence = (text) => text[0].toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");
  const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;
  const labelOf = (name) => settings.elements[name].labels[0].firstChild.textContent;
  let worker, chosen, ready, busy;

  function say(text, fraction) {
    status.ariaLive = fraction >= 0 ? "off" : "polite";
    status.textContent = text;
    progress.hidden = fraction === undefined;
    if (fraction >= 0) progress.value = fraction;
    else progress.removeAttribute("value");
  }

  function stop() {
    worker?.terminate();
    worker = ready = busy = undefined;
  }

  function clear() {
    if (busy) stop(); // Python cannot be interrupted
    faults.replaceChildren();
    result.hidden = true;
  }

  function take(choice) {
    clear();
    settings.hidden = true;
    chosen = undefined;
    const megabytes = choice.files.reduce((sum, { file }) => sum + file.size, 0) / 1e6;
    if (location.protocol === "file:") return say(wlNeedsServer);
    if (!choice.example && !choice.files.length) return say("That holds no file.");
    if (megabytes > root.dataset.limit) {
      return say(
        `That is ${Math.ceil(megabytes)} MB, and this page takes ${root.dataset.limit} MB at once. ` +
          `${choice.files.length > 1 ? "Choose fewer files, or use" : "Use"} the command windlib analyse on your computer.`,
      );
    }
    // What was said of other files, such as their unit, must not be applied to these.
    settings.reset();
    for (const [name, value] of Object.entries(choice.preset ?? {})) settings.elements[name].value = value;
    const paths = new Set();
    for (const entry of choice.files) {
      const path = entry.path;
      for (let copy = 2; paths.has(entry.path); copy++) entry.path = `copy ${copy}/${path}`;
      paths.add(entry.path);
    }
    const { files } = choice;
    chosen = { name: files.length === 1 ? files[0].path : counted(files.length, "file"), ...choice };
    analyse();
  }

  function analyse() {
    clear();
    if (!worker) {
      say("Starting Python.", NaN);
      worker = new Worker("../lite/python/own.mjs", { type: "module" });
      worker.onmessage = ({ data }) => hear(data);
      worker.onerror = () => hear({ state: "failed", text: "Python could not be started. Check your connection." });
    }
    if (!ready) return;
    busy = true;
    say(`Analysing ${chosen.name}.`, NaN);
    const { files, example } = chosen;
    const book = new URL("..", location).href;
    worker.postMessage({ files, example, book, settings: Object.fromEntries(new FormData(settings)) });
  }

  function hear(news) {
    ready ||= news.state === "ready";
    if (news.state === "failed") stop();
    if (!chosen) return; // files that were refused came meanwhile
    if (news.state === "ready") return analyse();
    if (news.state === "loading") {
      const [loaded, total] = [news.loaded, news.total].map((bytes) => Math.round(bytes / 1e6));
      return say(`Loading Python: ${loaded} of ${total} MB.`, loaded / total);
    }
    if (news.state === "starting") return say("Starting Python.", NaN);
    busy = settings.hidden = false;
    if (news.state === "failed") return say(news.text);
    if (news.error) return say(sentence(news.error));
    const unread = news.faults.reduce((sum, fault) => sum + fault.files.length, 0);
    const rest = unread ? `; ${counted(unread, "file")} not read` : "";
    const table = `Results for ${chosen.name}: a table of ${counted(news.rows, "row")}${rest}.`;
    say(news.rows ? table : `No wind was found in ${chosen.name} so far${rest}.`);
    if (news.rows && news.faults.some(({ hints }) => hints.length)) {
      faults.append(make("p", {}, "An answer below applies to all the files. If they differ in kind, give each kind alone."));
    }
    faults.append(
      ...news.faults.map(fault),
      ...news.warnings.map((text) => make("div", {}, make("p", {}, sentence(text)))),
    );
    if (news.rows || !unread) show(news);
  }

  function fault({ files, cause, hints }) {
    const names = files.slice(0, 3).join(", ") + (files.length > 3 ? ` and ${files.length - 3} more` : "");
    return make("div", {}, make("p", {}, make("b", {}, names), `: ${cause}.`), ...hints.map(question));
  }

  // One way to settle a fault: a field for each value, which goes into the settings.
  function question({ when, fields }) {
    const controls = fields.map(({ setting, value, placeholder }) =>
      Object.assign(settings.elements[setting].cloneNode(true), { name: "", value, placeholder, required: true }),
    );
    const labels = fields.map(({ setting, key }, at) =>
      make("label", {}, make("span", {}, labelOf(setting) + (key && `: ${key}`)), controls[at]),
    );
    const title = when ? [make("p", {}, sentence(when.replace(/^with /, "give ")).replace(/\.$/, ":"))] : [];
    const form = make("form", {}, ...title, ...labels, make("button", {}, "Use this"));
    form.onsubmit = (event) => {
      event.preventDefault();
      const texts = {};
      fields.forEach(({ setting, key }, at) => (texts[setting] ??= []).push((key && `${key}=`) + controls[at].value));
      for (const [setting, parts] of Object.entries(texts)) {
        settings.elements[setting].value = parts.join(",");
        settings.elements[setting].closest("details")?.setAttribute("open", "");
      }
      analyse();
    };
    return form;
  }

  function show({ table, report }) {
    for (const [link, text, type] of [[tableLink, table, "text/csv"], [reportLink, report, "text/html"]]) {
      URL.revokeObjectURL(link.href);
      link.href = URL.createObjectURL(new Blob([text], { type }));
    }
    result.hidden = false;
    frame.hidden = reportLink.hidden = !report;
    frame.srcdoc = report;
  }

  frame.onload = () => {
    const page = frame.contentDocument;
    for (const link of page.links) {
      link.target = "_blank";
      if (link.getAttribute("href") === tableLink.download) {
        link.onclick = () => (tableLink.click(), false);
      }
    }
    const fit = () => (frame.style.height = `${page.documentElement.offsetHeight + 4}px`);
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(page.documentElement);
  };

  async function within(entry) {
    if (entry.isFile) return [{ path: entry.fullPath.slice(1), file: await new Promise((...ends) => entry.file(...ends)) }];
    const reader = entry.createReader();
    const found = [];
    for (let some; (some = await new Promise((...ends) => reader.readEntries(...ends))).length; ) {
      found.push(...(await Promise.all(some.map(within))).flat());
    }
    return found;
  }

  const loose = (file) => ({ path: file.name, file });
  root.querySelector("[name=choose]").onclick = () => picker.click();
  for (const button of root.querySelectorAll("[name=example]")) {
    button.onclick = () => take({ example: button.value, files: [], ...EXAMPLES[button.value] });
  }
  picker.onchange = () => {
    take({ files: [...picker.files].map(loose) });
    picker.value = "";
  };
  settings.onsubmit = (event) => {
    event.preventDefault();
    analyse();
  };
  // Anywhere on the page, since a near miss would make the browser open the file instead.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      drop.classList.toggle("wl-over", kind === "dragover");
      if (kind !== "drop") return;
      const found = [...event.dataTransfer.items].filter((item) => item.kind === "file").map((item) => {
        const entry = item.webkitGetAsEntry();
        return entry?.isDirectory ? within(entry) : loose(item.getAsFile());
      });
      Promise.all(found).then(
        (files) => take({ files: files.flat() }),
        () => say("That folder cannot be opened. Choose its files instead."),
      );
    });
  }
})();
