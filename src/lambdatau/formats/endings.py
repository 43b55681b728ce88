"""The kind of input that each file ending stands for."""

from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["study", "markov", "workbook", "text table", "open-psa"]
ENDINGS: dict[Kind, tuple[str, ...]] = {
    "study": (".yaml", ".yml", ".json"),
    "markov": (".ast", ".mod"),
    "workbook": (".xlsx", ".xlsm", ".xls", ".ods"),
    "text table": (".csv", ".tsv", ".txt"),
}


def kind_of_file(path: str) -> Kind:
    """A file with any other ending is taken for Open-PSA, whose files have many."""
    known = (kind for kind, endings in ENDINGS.items() if path.lower().endswith(endings))
    return next(known, "open-psa")
