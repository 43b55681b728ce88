"""Simulates arrivals in a terminal area. Within it, all is in nautical miles, feet and seconds."""
