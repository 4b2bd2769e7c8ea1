"""One module a statistic: each takes a batch with its fitted laws, and gives a number a row."""
