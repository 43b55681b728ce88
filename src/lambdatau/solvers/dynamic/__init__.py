"""Dynamic fault trees: a Markov chain for each dependent group, joined in a decision diagram."""
