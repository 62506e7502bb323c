"""The mean-wind chapter and the lab in a running JupyterLab."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress

import pytest
from playwright.sync_api import expect
from support import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.browser]


@pytest.fixture
def lab_url(browser, tmp_path):
    """Start JupyterLab on loopback, on copies of the notebooks and with settings of its own."""
    shutil.copytree(ROOT / "notebooks", tmp_path, dirs_exist_ok=True)
    kinds = ("CONFIG", "DATA", "RUNTIME")
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in kinds}
    options = [
        "--no-browser",
        "--ip=127.0.0.1",
        "--expose-app-in-browser",
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        *(["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    with (tmp_path / "log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=tmp_path,
            env={**os.environ, **folders},
            stdout=log,
            stderr=log,
        )
    try:
        for _ in range(600):
            found = [p for p in tmp_path.glob("RUNTIME/jpserver-*.json") if p.stat().st_size]
            if found or server.poll() is not None:
                break
            time.sleep(0.2)
        assert found, (tmp_path / "log").read_text()
        info = json.loads(found[0].read_text())
        yield f"{info['url']}lab/tree/{{}}.ipynb?token={info['token']}"
    finally:
        server.terminate()
        with suppress(subprocess.TimeoutExpired):
            server.wait(10)
        server.kill()  # it can hang while it stops a kernel; a kernel ends with its parent
        server.wait()


def run_all(browser, url):
    # Lab builds only the cells in view, so the window is as tall as the chapter's first half.
    page = browser.new_page(viewport={"width": 1200, "height": 12000})
    page.set_default_timeout(120_000)
    page.goto(url)
    page.wait_for_function("""() =>
        window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == "idle"
    """)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    return page


def test_an_uploaded_file_replaces_the_example(browser, lab_url, tmp_path):
    (tmp_path / "mine.csv").write_text("time (s),speed,direction\n0,4.25,90\n600,4.25,90\n")
    page = run_all(browser, lab_url.format("lab"))
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a file").click()
    chooser.value.set_files(tmp_path / "mine.csv")
    expect(page.get_by_text("Received mine.csv")).to_be_visible(timeout=120_000)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(page.locator("tr", has_text="vector_speed")).to_contain_text("4.25", timeout=120_000)


def test_a_slider_redraws_through_the_kernel(browser, lab_url):
    page = run_all(browser, lab_url.format("mitsuta"))
    explorer = page.locator(".widget-vbox", has_text="Vector mean speed")
    expect(explorer).to_contain_text("Intensity 0.15", timeout=120_000)  # 0.6 m/s over 4 m/s
    before = explorer.locator("img").get_attribute("src")
    explorer.get_by_role("slider").first.press("ArrowLeft")
    expect(explorer).to_contain_text("Intensity 0.16", timeout=120_000)  # over 3.75 m/s
    assert explorer.locator("img").get_attribute("src") != before
