"""What the simulated instruments measure or drive."""
