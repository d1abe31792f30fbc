"""What the tests stand on: a site on virtual time, and real processes."""
