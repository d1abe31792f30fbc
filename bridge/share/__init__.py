"""Lets other Modbus masters reach a line through the bridge."""
