"""Zeta and Lerch laws on any support: sums, probabilities and exact draws."""
