"""The web server. It answers this machine alone, and has no route to a file."""

import logging
import os
import socket
from io import BytesIO

from flask import Flask, Response, request, send_file
from werkzeug.serving import BaseWSGIServer, make_server

from lambdatau.errors import InputError, LambdatauError, Problem
from lambdatau.report.files import ENDINGS
from lambdatau.workbench.bench import Bench
from lambdatau.workbench.editing.editor import Editor
from lambdatau.workbench.editing.routes import editor_routes
from lambdatau.workbench.what_if import picks_of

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


def application(bench: Bench, port: int, editor: Editor | None) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = 10**6
    app.json.sort_keys = False  # type: ignore[attr-defined]
    if editor:
        app.register_blueprint(editor_routes(editor))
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
        page = bench.page(picks_of(request.args))
        return Response(page.encode("utf-8", "backslashreplace"))

    @app.get(f"/report.<any({', '.join(each[1:] for each in ENDINGS)}):ending>")
    def download(ending: str) -> Response:
        try:
            name, content = bench.download(picks_of(request.args), f".{ending}")
        except LambdatauError as error:
            return Response(f"There is no report: {error}\n", 409, mimetype="text/plain")
        return send_file(BytesIO(content), as_attachment=True, download_name=name)

    @app.get("/stamp")
    def stamp() -> Response:
        return Response(bench.stamp(), mimetype="text/plain")

    return app


def open_server(bench: Bench, port: int, editor: Editor | None = None) -> BaseWSGIServer:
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
        app = application(bench, port, editor)
        return make_server(LOOPBACK, port, app, threaded=True, fd=listener.fileno())
