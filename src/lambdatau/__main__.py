"""Runs the command, for `python -m lambdatau`."""

from lambdatau.cli import main

main()
