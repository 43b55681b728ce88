"""Exact analysis of fault trees: a model in, a frozen result out."""
