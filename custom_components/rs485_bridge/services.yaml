load:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge
            model_id: buz
    speed_1:
      example: 64
      selector:
        number:
          min: 1
          max: 255
          mode: box
    speed_2:
      example: 64
      selector:
        number:
          min: 1
          max: 255
          mode: box

unload:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge
            model_id: buz
    speed_1:
      example: 64
      selector:
        number:
          min: 1
          max: 255
          mode: box
    speed_2:
      example: 64
      selector:
        number:
          min: 1
          max: 255
          mode: box

oscillate:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge
            model_id: buz
    speed:
      example: 64
      selector:
        number:
          min: 1
          max: 255
          mode: box

stop:
  target:
    entity:
      integration: rs485_bridge

accept_faults:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge

set_setpoint:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge
            model_id: tank
    setpoint:
      required: true
      example: 1
      selector:
        number:
          min: 1
          max: 4
          mode: box
    level:
      example: 5200
      selector:
        number:
          min: 0
          max: 65535
          mode: box
          unit_of_measurement: mm
    enabled:
      selector:
        boolean:
    direction:
      selector:
        select:
          translation_key: direction
          options: [rising, falling]
    differential:
      example: 100
      selector:
        number:
          min: 0
          max: 65535
          mode: box
          unit_of_measurement: mm

set_tap_limits:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge
            model_id: up8514
    low_limit:
      example: 3
      selector:
        number:
          min: 1
          max: 99
          mode: box
    high_limit:
      example: 17
      selector:
        number:
          min: 1
          max: 99
          mode: box

preset_tap_changes:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge
            model_id: up8514
    count:
      required: true
      example: 48210
      selector:
        number:
          min: 0
          max: 99999999
          mode: box

sync_clock:
  target:
    entity:
      integration: rs485_bridge

read_archive:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge
            model_id: bar
    archive:
      required: true
      selector:
        select:
          translation_key: archive
          options: [minute, hourly, monthly]
    from:
      selector:
        datetime:
    to:
      selector:
        datetime:
    limit:
      example: 500
      selector:
        number:
          min: 1
          max: 2000
          mode: box

read_events:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            integration: rs485_bridge
    from:
      selector:
        datetime:
    to:
      selector:
        datetime:
    after:
      selector:
        number:
          min: 0
          max: 9007199254740992
          mode: box
    type:
      example: tap_changed
      selector:
        text:
    limit:
      example: 100
      selector:
        number:
          min: 1
          max: 500
          mode: box
    newest:
      selector:
        boolean:

read_silo_profile:
  fields:
    device_id:
      required: true
      selector:
        device:
          filter:
            - integration: rs485_bridge
              model_id: ukt12
            - integration: rs485_bridge
              model_id: silo
