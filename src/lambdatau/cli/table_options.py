"""The options that every command which reads a table takes."""

import argparse

from lambdatau.api.tables import TableKeywords
from lambdatau.errors import InputError, Problem
from lambdatau.formats.tables.options import DATE_ORDERS


def add_table_options(parser: argparse.ArgumentParser, settings: str = "") -> None:
    add = parser.add_argument_group("reading the table").add_argument
    for flag, form, purpose in (
        ("--column", "ROLE=HEADING", "what a column is for, or 'ignore'"),
        ("--word", "WORD=MEANING", "what a word of the status column means; * is any text"),
        ("--where", "COLUMN=VALUE", "keep only such rows; != leaves them out"),
    ):
        add(flag, metavar=form, action="append", default=[], help=f"{purpose}; may be repeated")
    add("--sheet", metavar="NAME", help="the only sheet of a workbook to read")
    add("--encoding", metavar="NAME", help="of a text file that is not Unicode, as cp1251")
    add("--dates", choices=DATE_ORDERS, help="if the dates do not show it")
    add("--decimal", choices=("point", "comma"), help="if the numbers do not show it")
    add("--skip-bad-rows", action="store_true", help="leave out, and list, rows with errors")
    add("--settings", metavar="FILE", help=settings or "a YAML file that holds these options")


def table_keywords(options: argparse.Namespace) -> TableKeywords:
    columns: dict[str, list[str]] = {}
    for text in options.column:
        role, _, heading = (part.strip() for part in text.partition("="))
        if not role or not heading:
            raise InputError(Problem(f"'--column {text}' is incomplete", "Write ROLE=HEADING."))
        columns.setdefault(heading, []).append(role)
    words: dict[str, str] = {}
    for text in options.word:
        word, sign, meaning = (part.strip() for part in text.rpartition("="))
        if not sign or not meaning or words.setdefault(word, meaning) != meaning:
            message = f"'--word {text}' is incomplete, or its word is given twice"
            raise InputError(Problem(message, "Write WORD=MEANING."))
    return TableKeywords(
        columns=columns,
        words=words,
        where=options.where,
        sheet=options.sheet,
        encoding=options.encoding,
        dates=options.dates,
        decimal=options.decimal,
        skip_bad_rows=options.skip_bad_rows or None,
    )
