"""YAML as every input file spells it: text with its place, units, arithmetic and logic."""
