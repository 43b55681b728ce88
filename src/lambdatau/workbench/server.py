"""The web server. It answers this machine alone, has no route to a file, and writes nothing."""

import logging
import os
import socket

from flask import Flask, Response, request
from werkzeug.serving import BaseWSGIServer, make_server

from lambdatau.errors import InputError, Problem
from lambdatau.workbench.bench import Bench
from lambdatau.workbench.what_if import Picks

LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def application(bench: Bench, port: int) -> Flask:
    app = Flask(__name__, static_folder=None)
    endings = [f":{port}", *([""] if port == 80 else [])]
    hosts = {name + ending for name in (LOOPBACK, "localhost") for ending in endings}

    @app.before_request
    def refuse_other_sites() -> Response | None:
        """Any web page can make a browser ask for this address, even under a name of its own."""
        host = request.headers.get("Host", "").lower()
        if (
            host in hosts
            and request.headers.get("Origin", f"http://{host}") == f"http://{host}"
            and request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        ):
            return None
        text = f"Refused: this came from another site. Enter http://{LOOPBACK}:{port}/ yourself.\n"
        return Response(text, 403, mimetype="text/plain")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    def page() -> Response:
        query = request.args
        values = {k[4:]: v.strip() for k, v in query.items() if k.startswith("set.") and v.strip()}
        picks = Picks(
            tuple(dict.fromkeys(query.getlist("alternative"))),
            tuple(values.items()),
            tuple(dict.fromkeys(query.getlist("failed"))),
        )
        return Response(bench.page(picks).encode("utf-8", "backslashreplace"))

    @app.get("/stamp")
    def stamp() -> Response:
        return Response(bench.stamp(), mimetype="text/plain")

    return app


def open_server(bench: Bench, port: int) -> BaseWSGIServer:
    """Port 0 takes any that is free."""
    logging.getLogger("werkzeug").setLevel(logging.WARNING)  # not a line for each poll
    try:
        listener = socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        cause = (
            os.strerror(error.errno or 0) if isinstance(error, OSError) else "it is out of range"
        )
        remedy = "Give another --port, or 0 for any that is free."
        raise InputError(Problem(f"port {port} cannot be used: {cause}", remedy)) from None
    with listener:
        port = listener.getsockname()[1]
        app = application(bench, port)
        return make_server(LOOPBACK, port, app, threaded=True, fd=listener.fileno())
