blueprint:
  name: "RS-485 Bridge: fault or offline"
  description: >-
    Notifies when an instrument has a fault, and says what is wrong. Also notifies when it goes
    offline, since its other alarms are then silent.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    alarms:
      name: Fault alarms
      description: The "Fault" alarm of each instrument, and the bridge's "Storage" alarm.
      selector:
        entity:
          multiple: true
          filter:
            domain: binary_sensor
            device_class: problem
    hold:
      name: Wait first
      description: How long a fault must last.
      default:
        seconds: 0
      selector:
        duration:
    offline_hold:
      name: Wait first when offline
      description: How long an instrument must be offline. Allow for a restart of the bridge.
      default:
        minutes: 2
      selector:
        duration:
    notify:
      name: Notification
      description: These actions can use the variables `title` and `message`.
      default:
        - action: persistent_notification.create
          data:
            notification_id: "{{ alarm }}"
            title: "{{ title }}"
            message: "{{ message }}"
      selector:
        action:

mode: parallel
max: 2000

triggers:
  - trigger: state
    id: fault
    entity_id: !input alarms
    to: "on"
    for: !input hold
  - trigger: state
    id: offline
    entity_id: !input alarms
    to: unavailable
    for: !input offline_hold
  # What was wrong before Home Assistant had started makes no change of state. The run at the
  # start sends an event for each such alarm, so that each gets a run of its own.
  - trigger: homeassistant
    id: start
    event: start
  - trigger: event
    id: found_at_start
    event_type: rs485_bridge_fault_at_start

conditions:
  - "{{ trigger.id != 'found_at_start' or trigger.event.data.automation == this.entity_id }}"

variables:
  alarms: !input alarms
  triggered: "{{ now().timestamp() }}"

actions:
  - if:
      - condition: trigger
        id: start
    then:
      - delay: !input offline_hold
      - repeat:
          for_each: >-
            {{ expand(alarms) | selectattr('state', 'in', ['on', 'unavailable'])
               | selectattr('last_changed', 'le', as_datetime(triggered))
               | map(attribute='entity_id') | list }}
          sequence:
            - event: rs485_bridge_fault_at_start
              event_data:
                automation: "{{ this.entity_id }}"
                alarm: "{{ repeat.item }}"
      - stop: Each alarm has its own run.
  - variables:
      alarm: "{{ trigger.event.data.alarm if trigger.id == 'found_at_start' else trigger.entity_id }}"
      instrument: "{{ device_name(alarm) or states[alarm].name }}"
      # The text is found beside the alarm by its entity id, and left out if that was changed.
      text: >-
        {{ device_entities(device_id(alarm) or '')
           | select('match', 'sensor[.].*_(faults|storage_fault)$') | first | default('sensor.none') }}
  - if: "{{ is_state(alarm, 'unavailable') }}"
    then:
      - variables:
          title: "Offline: {{ instrument }}"
          message: >-
            It gives no readings, so its alarms cannot be trusted. Check the instrument, its line
            and the bridge.
      - sequence: !input notify
    else:
      # The alarm may change a moment before its text does.
      - wait_template: "{{ states(text) != '' }}"
        timeout: 2
      # A further fault changes the text, while the alarm stays on.
      - repeat:
          sequence:
            - variables:
                title: "Fault: {{ instrument }}"
                told: "{{ [states(text)] }}"
                message: "{{ states(text) if has_value(text) else 'Check the instrument.' }}"
            - sequence: !input notify
            - wait_template: "{{ states(text) not in told or not is_state(alarm, 'on') }}"
          until: "{{ not is_state(alarm, 'on') or not has_value(text) or states(text) == '' }}"
