# Copy this file, keep the devices that you have, and try it: rs485-bridge check config.yaml
# `rs485-bridge scan PORT` writes one for the devices that it finds.
# docs/configuration.md has every key. Lines that are commented out show a default or an example.

mqtt:
  server: mqtt://localhost:1883  # mqtts://HOST:8883 for TLS
  # username: bridge
  # password: !env MQTT_PASSWORD  # from the environment; or the password itself, in quotes
  # base_topic: rs485  # give each bridge on one broker its own

# data_dir: data  # archives, events and remembered settings; relative to this file
timezone: Europe/Kyiv  # of the devices' clocks; this machine's by default

lines:
  yard:
    # A name under /dev/serial/by-id/ survives a replug.
    port: /dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A10K4XYZ-if00-port0
    devices:
      # A device needs only `model` and `address`. Its id, here `tanks`, goes into its topics.
      tanks:
        model: buk01
        address: 1
        name: Резервуарный парк
        interval: 2.5  # seconds between live reads; 0 is as fast as the line allows
        access: control  # read: no writes; control: daily work; service: set-up too

      intake:
        model: bar
        address: 2
        name: Water intake

      # WARNING: on firmware v5 every status request also sets the loader's interlock. Merely
      # watching the loader, even under `access: read`, therefore locks it or releases it.
      # The polls carry the value below until another is set over MQTT, which is then remembered.
      loader:
        model: buz
        address: 3
        interlock: true  # true, the default, keeps the loader from moving

      silo_1:
        model: ukt12
        address: 4
        protocol: modbus  # or kontakt1

  substation:
    # A gateway that passes bytes through, with its own serial settings.
    # With rfc2217://HOST:PORT the bridge sets them, for each device.
    port: socket://192.0.2.10:4001
    devices:
      tap:
        model: up8514
        address: 5
        variant: 2  # the digit after УП8514/; needed only for calibration
        protocol: modbus  # or elektropribor
        # baudrate: 9600
        # parity: none
