"""Turns a file for Home Assistant's Modbus integration into a configuration."""
