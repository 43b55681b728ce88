"""Simulated cases of an airport's traffic, and the risks that weigh them."""
