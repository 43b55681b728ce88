"""The frozen results that every layer above shares: measures, cut sets and importance."""
