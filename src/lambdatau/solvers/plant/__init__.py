"""Plants with standby, crews and stores: as Markov chains where they can be, or simulated."""
