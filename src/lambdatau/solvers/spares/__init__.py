"""How many spares protect a system against running out."""
