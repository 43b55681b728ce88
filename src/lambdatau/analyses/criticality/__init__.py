"""The FAA handbook's criticality of functions and facilities, and its trade-offs."""
