# Copy this file, keep the devices that you have, and try it: rs485-bridge check config.yaml
# `rs485-bridge scan PORT` writes one for the devices that it finds.
# docs/configuration.md has every key. Lines that are commented out show a default or an example.

mqtt:
  server: mqtt://localhost:1883  # mqtts://HOST:8883 for TLS
  # username: bridge
  # password: !env MQTT_PASSWORD  # from the environment; or the password itself, in quotes
  # base_topic: rs485  # give each bridge on one broker its own
  # client_id: plant-7  # only for a broker that demands a certain one
  version: 5  # use MQTT 5 with a loader (docs/safety.md); the default, auto, also takes 3.1.1

# data_dir: data  # archives, events and remembered settings; relative to this file
timezone: Europe/Kyiv  # of the devices' clocks; this machine's by default

lines:
  yard:
    # A name under /dev/serial/by-id/ survives a replug.
    port: /dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A10K4XYZ-if00-port0  # or COM3
    # direction: rts  # for a board whose RS-485 driver is switched by RTS; or rts_inverted
    # share:  # serve this line to other programs over Modbus TCP
    #   bind: 127.0.0.1:5020
    #   allow: [192.0.2.0/24]  # who may connect; required unless `bind` is loopback
    #   max_age: 1  # seconds for which a reply may be given again
    #   writes: [1]  # the addresses that they may write to; none by default
    devices:
      # A device needs only `model` and `address`. Its id, here `tanks`, goes into its topics.
      tanks:
        model: buk01
        address: 1
        name: Резервуарный парк
        interval: 2.5  # seconds between live reads; 0 is as fast as the line allows
        access: control  # read: no writes; control: daily work; service: set-up too
        # level_deadband: 1  # mm; a smaller change of level is published once a minute

      intake:
        model: bar
        address: 2
        name: Water intake
        # enabled: false  # send it nothing, and keep its entities and history
        # former_id: water  # after a change of id, take over that id's history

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
        # silos:  # if it serves several; each gets its own limits and alarms
        #   wheat: {name: Wheat, cables: [1, 2, 3]}
        #   barley: {name: Barley, cables: [4, 5]}

  substation:
    # A gateway that passes bytes through, with its own serial settings.
    # With rfc2217://HOST:PORT the bridge sets them, for each device.
    port: socket://192.0.2.10:4001
    # mode: listen  # send nothing, and publish what the plant's own master reads
    devices:
      tap:
        model: up8514
        address: 5
        variant: 2  # the digit after УП8514/; needed only for calibration
        protocol: modbus  # or elektropribor
        # baudrate: 9600
        # parity: none
        # stopbits: 1

  # boiler_house:
  #   port: modbus-tcp://192.0.2.20:502  # a gateway in Modbus TCP mode, or a Modbus TCP device
  #   devices:
  #     meter:  # any other Modbus device; docs/devices/modbus.md has the keys
  #       model: modbus
  #       address: 7
  #       sensors:
  #         - {name: Energy, address: 0x5000, data_type: uint32, scale: 0.01, unit_of_measurement: kWh}
