"""The УКТ-12 silo thermometer."""
