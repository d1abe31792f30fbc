configuration:
  port:
    name: Port
    description: >-
      Scanned once, to write config.yaml. A path under /dev/serial/by-id, socket://HOST:PORT or
      rfc2217://HOST:PORT. Start the add-on without one, and its log lists the serial ports.
  addresses:
    name: Addresses
    description: Those to scan, as in 1-5,12.
