"""Takes an order from its arrival to its result."""
