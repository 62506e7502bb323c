"""The browser that prints the PDF and runs the tests."""

import os
import shutil

ADVICE = "put Chromium or Chrome on the PATH, or its path in CHROMIUM"
# No name resolves, so that not even a worker can reach another host than loopback.
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]


def path() -> str | None:
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)
