"""Serving the built site with Pyodide on loopback, and driving its notebooks."""

import contextlib
import functools
import json
import threading
from pathlib import Path

import pyodide_copy
import serve
from browsing import HTML
from playwright.sync_api import expect

LONG = 600_000  # ms; only against a hang, since other tests run beside these


class Overlay(serve.Handler):
    """Serves the file in `server.changed` in place of the built one, to any origin."""

    def translate_path(self, path):
        built = Path(super().translate_path(path))
        changed = self.server.changed / built.relative_to(self.directory)
        self.server.requests.append((self.command, path))
        return str(changed if changed.is_file() else built)

    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()


@contextlib.contextmanager
def overlaid(folder, changed):
    handler = functools.partial(Overlay, directory=str(folder))
    with serve.Server(("127.0.0.1", 0), handler) as server:
        server.changed, server.requests = changed, []
        server.address = f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


@contextlib.contextmanager
def site(changed):
    """The site under a sub-path. Pyodide is at another origin, as its official address is."""
    with overlaid(pyodide_copy.folder(), changed) as cdn, overlaid(HTML.parent, changed) as server:
        release = json.loads((HTML / "lite/python/pyodide.json").read_text(encoding="utf-8"))
        put(
            changed / "html/lite/python/pyodide.json",
            json.dumps(release | {"address": cdn.address}),
        )
        server.book, server.cdn = f"{server.address}html/", cdn
        yield server


def wait_until_ready(page):
    done = page.locator("#wl-bar [name=run]:visible, #wl-bar [name=retry]:visible")
    expect(done).to_be_visible(timeout=LONG)
    assert "could not" not in page.locator("#wl-bar").inner_text()


def run_all(page):
    """Returns the cells."""
    return page.evaluate("""async () => {
        await jupyterapp.commands.execute("notebook:run-all-cells");
        return jupyterapp.shell.currentWidget.model.toJSON().cells;
    }""")


def execute(page, code):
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
    assert reply["status"] == "ok", reply
    return text
