"""Fills the Jinja templates, with all user text escaped."""

from functools import cache

import jinja2

from lambdatau.report import document as parts
from lambdatau.report.warning_list import assumptions, some_of_each_kind


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("lambdatau.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: (
            parts.printable(value)
            if isinstance(value, str) and not hasattr(value, "__html__")
            else value
        ),
    )
    environment.filters.update(shown_fact=parts.shown_fact)
    environment.globals.update(
        kind=lambda block: type(block).__name__,
        assumptions=assumptions,
        some_of_each_kind=some_of_each_kind,
    )
    return environment


def render(template: str, **values: object) -> str:
    return _templates().get_template(template).render(values)
