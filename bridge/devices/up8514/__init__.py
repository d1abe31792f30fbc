"""The УП8514 tap position indicator."""
