"""Serve the built book, which the notebooks need in order to run in a browser."""

import contextlib
import functools
import sys
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

SITE = Path(__file__).resolve().parent.parent / "_build/html"


class Handler(SimpleHTTPRequestHandler):
    # Windows takes these from its registry, where they are often wrong.
    extensions_map = dict.fromkeys([".js", ".mjs"], "text/javascript")

    def log_message(self, *arguments: object) -> None:
        pass


class Server(ThreadingHTTPServer):
    request_queue_size = 128  # a class starts at once


def server(folder: Path, host: str, port: int) -> Server:
    return Server((host, port), functools.partial(Handler, directory=str(folder)))


def main(host: str = "127.0.0.1", port: str = "8000") -> None:
    if not (SITE / "index.html").exists():
        sys.exit("serve: there is no book yet; run make book")
    try:
        serving = server(SITE, host, int(port))
    except (OSError, ValueError, OverflowError) as error:
        sys.exit(f"serve: cannot listen on {host}, port {port}: {error}. Set HOST or PORT")
    print(f"The book is at http://{host}:{serving.server_port}/ until you press Ctrl-C", flush=True)
    with serving, contextlib.suppress(KeyboardInterrupt):
        serving.serve_forever()


if __name__ == "__main__":
    main(*sys.argv[1:])
