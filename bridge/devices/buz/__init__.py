"""The БУЗ loader controller."""
