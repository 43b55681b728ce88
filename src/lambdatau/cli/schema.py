"""Prints the JSON Schema of the study file, with which editors complete and check it."""

import argparse
import json

from lambdatau.study.schema import json_schema


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Save it, and start a study with: # yaml-language-server: $schema=FILE"


def run(_: argparse.Namespace) -> int:
    print(json.dumps(json_schema(), indent=2))
    return 0
