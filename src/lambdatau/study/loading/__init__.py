"""Loads a study in stages. Each returns its value and its problems; `loader.py` runs them."""
