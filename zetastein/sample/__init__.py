"""Frequency tables, batches of them, and the validation of input."""
