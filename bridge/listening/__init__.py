"""`mode: listen`: the plant's master polls, and the bridge publishes what it overhears."""
