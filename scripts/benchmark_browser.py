"""The times of book/speed.md in the browser, beside an ordinary kernel. Run ``make book`` first.

PYTHONPATH=book/_ext python scripts/benchmark_browser.py [CHAPTER ...]
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import chromium
import lite_driver as lite
from playwright.sync_api import sync_playwright

from windlib import _course
from windlib.book import _notebooks


def seconds(job: Callable[[], object]) -> str:
    start = time.perf_counter()
    job()
    return f"{time.perf_counter() - start:9.1f}"


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        _course.copy(course := Path(scratch, "course"), solutions=False)
        browser = playwright.chromium.launch(executable_path=chromium.path(), args=chromium.OFFLINE)
        print(f"{'seconds':10}{'start':>9}{'Run All':>9}{'ipykernel':>11}")
        with lite.site(Path(scratch)) as (server, _):
            for name in names or sorted(path.stem for path in course.glob("*.ipynb")):
                with browser.new_page() as page:  # with an empty cache
                    page.goto(f"{server.address}html/lite/notebooks/index.html?path={name}.ipynb")
                    start = seconds(partial(lite.wait_until_ready, page))
                    run = seconds(partial(lite.run_all, page))
                    if page.locator("[data-mime-type$='jupyter.stderr']").count():
                        sys.exit(f"{name} did not run cleanly")
                peer = seconds(partial(_notebooks.execute, course / f"{name}.ipynb", "widgets"))
                print(f"{name:10}{start}{run}  {peer}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
