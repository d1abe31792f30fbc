"""A pressure gauge, written as the first release's "Adding a model" says. Never update it."""
