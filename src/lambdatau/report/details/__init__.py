"""Turns the details of each kind of analysis into tables, remarks and pictures."""
