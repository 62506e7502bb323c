"""Serving the built site with Pyodide on loopback, and driving its notebooks in Chromium."""

import contextlib
import functools
import json
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyodide_copy
import serve
from playwright.sync_api import Page, expect

LONG = 600_000  # ms; only against a hang, since other tests run beside these


class Overlay(serve.Server):
    """Serves a folder to any origin. A file in `changed` takes the place of the folder's own."""

    def __init__(self, folder: Path, changed: Path) -> None:
        super().__init__(("127.0.0.1", 0), functools.partial(_Handler, directory=str(folder)))
        self.changed = changed
        self.address = f"http://127.0.0.1:{self.server_port}/"
        self.requests: list[str] = []
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def server_close(self) -> None:
        self.shutdown()
        super().server_close()


class _Handler(serve.Handler):
    server: Overlay

    def translate_path(self, path: str) -> str:
        built = Path(super().translate_path(path))
        changed = self.server.changed / built.relative_to(self.directory)
        return str(changed if changed.is_file() else built)

    def end_headers(self) -> None:
        self.server.requests.append(self.path)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.send_header("Cache-Control", "max-age=600")  # as on GitHub Pages
        super().end_headers()


def put(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


@contextlib.contextmanager
def site(changed: Path) -> Iterator[tuple[Overlay, Overlay]]:
    """Servers of the site, under ``html/``, and of Pyodide, which is at another origin as usual."""
    name = "lite/python/pyodide.json"
    release = json.loads((serve.SITE / name).read_text(encoding="utf-8"))
    with Overlay(pyodide_copy.folder(), changed) as cdn, Overlay(serve.SITE.parent, changed) as own:
        put(changed / "html" / name, json.dumps(release | {"address": cdn.address}))
        yield own, cdn


def wait_until_ready(page: Page) -> None:
    done = page.locator("#wl-bar [name=run]:visible, #wl-bar [name=retry]:visible")
    expect(done).to_be_visible(timeout=LONG)
    expect(page.locator("#wl-bar")).not_to_contain_text("could not")


def run_all(page: Page) -> Any:
    """Returns the cells."""
    return page.evaluate("""async () => {
        await jupyterapp.commands.execute("notebook:run-all-cells");
        return jupyterapp.shell.currentWidget.model.toJSON().cells;
    }""")


def execute(page: Page, code: str) -> str:
    """Run code beside the notebook, and return what it prints."""
    reply, text = page.evaluate(
        """async code => {
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            const future = kernel.requestExecute({ code });
            let text = "";
            future.onIOPub = message => { text += message.content.text ?? ""; };
            return [(await future.done).content, text];
        }""",
        code,
    )
    if reply["status"] != "ok":
        raise RuntimeError(reply)
    return str(text)
