"""The whole JSON of every command in the examples' READMEs.

`python tests/examples_frozen.py` writes that of each new command to frozen/examples/. It never
changes a file there. To accept a corrected figure, delete its file, and say so in the commit.
"""

import contextlib
import json
import re
import shlex
import shutil
import tempfile
from pathlib import Path

from promises import FROZEN, document

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
_SAMPLED = {"landing", "pump_station"}  # later releases may draw other random numbers


def names():
    return sorted({each.name for each in EXAMPLES.iterdir()} - _SAMPLED)


def documents(name):
    """By command. Run in an empty folder."""
    shutil.copytree(EXAMPLES / name, ".", dirs_exist_ok=True)
    commands = re.findall(
        r"^    lambdatau (.*)", Path("README.md").read_text("utf-8"), re.MULTILINE
    )
    commands = [re.sub(r" -o \S+", "", each) for each in commands]
    return {each: document(*shlex.split(each)) for each in dict.fromkeys(commands)}


def frozen(name):
    return json.loads((FROZEN / "examples" / f"{name}.json").read_text("utf-8"))


if __name__ == "__main__":
    for name in names():
        if not (path := FROZEN / "examples" / f"{name}.json").exists():
            with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
                text = json.dumps(documents(name))
            rounded = json.loads(text, parse_float=lambda each: float(f"{float(each):.8g}"))
            path.write_text(json.dumps(rounded, separators=(",", ":")) + "\n", "utf-8")
