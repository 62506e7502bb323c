// The worker of the page "Your own wind". Files come from the page, and results go back to it.
import { loadPyodide } from "./loader.mjs";

try {
  const pyodide = await loadPyodide({ packages: ["windlib-book"] }, (news) => news.state === "loading" && postMessage(news));
  postMessage({ state: "starting" });
  const source = await fetch(new URL("own.py", import.meta.url), { cache: "no-cache" });
  pyodide.runPython(await source.text());
  onmessage = ({ data }) =>
    analyse(pyodide, data).then((result) => postMessage({ state: "done", ...result }), failed("The analysis stopped"));
  postMessage({ state: "ready" });
} catch (error) {
  failed("Python could not be loaded")(error);
}

function failed(what) {
  return (error) => postMessage({ state: "failed", text: `${what}: ${error.message.trim().split("\n").pop()}` });
}

async function analyse(pyodide, { files, example, settings, book }) {
  const python = (code, names = {}) => pyodide.runPython(code, { locals: pyodide.toPy(names) });
  python(`import os, shutil
os.chdir("/")
shutil.rmtree("/own", ignore_errors=True)
os.mkdir("/own")
os.chdir("/own")`);
  const paths = new Set();
  for (const { path, file } of files) {
    const content = await file.arrayBuffer().catch(() => {
      throw new Error(`${path} cannot be opened. If it has changed, choose it again.`);
    });
    pyodide.FS.mkdirTree(`/own/${path}`.replace(/\/[^/]*$/, ""));
    pyodide.FS.writeFile(`/own/${path}`, new Uint8Array(content), { canOwn: true });
    paths.add(`./${path.split("/")[0]}`);
  }
  if (example) {
    const copy = 'from windlib import datasets; import shutil; shutil.copytree(datasets.example_file(name).parent, name)';
    paths.add(python(copy, { name: example }));
  }
  return JSON.parse(python("json.dumps(run(paths, settings, book))", { paths: [...paths], settings, book }));
}
