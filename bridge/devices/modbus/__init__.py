"""Any Modbus device, as the configuration describes it."""
