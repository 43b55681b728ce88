"""Production, crews and stores, and the gates that rest on them."""
