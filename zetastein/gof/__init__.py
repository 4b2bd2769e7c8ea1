"""The goodness-of-fit tests, one module each, with their base class and summary."""
