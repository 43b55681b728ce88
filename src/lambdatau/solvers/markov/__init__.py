"""Continuous-time Markov chains, solved without subtraction where size allows."""
