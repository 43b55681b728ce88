"""Maintenance records: tables, outage logs and card decks."""
