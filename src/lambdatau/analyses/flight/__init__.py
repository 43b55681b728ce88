"""Failure conditions of an aircraft, in the terms of ARP4761 and AC 25.1309."""
