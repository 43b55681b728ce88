"""The editor's routes. All but its empty page need the token that `serve` printed."""

from secrets import compare_digest

from flask import Blueprint, Response, jsonify, request

from lambdatau.errors import LambdatauError
from lambdatau.report.files import ENDINGS
from lambdatau.report.templating import render
from lambdatau.workbench.editing.editor import Editor
from lambdatau.workbench.editing.view import vocabulary
from lambdatau.workbench.what_if import picks_of

_ACTIONS = "state", "edit", "save", "figures", "verdict", "keep_edits", "keep_picks"
_NO_TOKEN = "To edit, open the whole address that `lambdatau serve` printed, with its token."


def editor_routes(editor: Editor) -> Blueprint:
    routes = Blueprint("editor", __name__)

    @routes.get("/edit")
    def page() -> str:
        return render("editor.html", vocabulary=vocabulary(), endings=ENDINGS)

    @routes.post(f"/edit/<any({', '.join(_ACTIONS)}):action>")
    def act(action: str) -> tuple[Response, int] | Response:
        given = request.headers.get("Authorization", "").removeprefix("Bearer ")
        if not compare_digest(given.encode(), editor.token.encode()):
            return jsonify(refused=_NO_TOKEN), 403
        try:
            picks = {"picks": picks_of(request.args)} if action == "keep_picks" else {}
            return jsonify(getattr(editor, action)(**request.get_json(), **picks))
        except LambdatauError as error:
            return jsonify(refused=str(error))
        except (TypeError, IndexError, KeyError, AttributeError, UnicodeError) as error:
            return jsonify(refused=f"The request was not understood ({error!r})."), 400

    return routes
