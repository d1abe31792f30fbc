"""The description of a `model: modbus` device. It is imported only where there is one."""
