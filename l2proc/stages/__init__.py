"""The steps of the chain. A stage takes a chunk and the setup, and returns new variables."""
