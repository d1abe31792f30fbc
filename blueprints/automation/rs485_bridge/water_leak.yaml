blueprint:
  name: "RS-485 Bridge: water leak"
  description: >-
    Notifies when no hour of the last 24 was free of flow.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    alarms:
      name: Leak alarms
      description: The "Leak" sensor of each БАР.
      selector:
        entity:
          multiple: true
          filter:
            domain: binary_sensor
            device_class: problem
    hold:
      name: Wait first
      description: How long an alarm must stay on.
      default:
        seconds: 0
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
max: 200

triggers:
  - trigger: state
    entity_id: !input alarms
    to: "on"
    for: !input hold
  # An alarm that came on before Home Assistant had started makes no change of state.
  - trigger: homeassistant
    id: start
    event: start

variables:
  alarms: !input alarms
  raised: >-
    {{ expand(alarms) | selectattr('state', 'eq', 'on') | map(attribute='entity_id') | list
       if trigger.id == 'start' else [trigger.entity_id] }}

actions:
  - if:
      - condition: trigger
        id: start
    then:
      - delay: !input hold
  - repeat:
      for_each: "{{ raised if trigger.id != 'start' else raised | select('is_state', 'on') | list }}"
      sequence:
        - variables:
            alarm: "{{ repeat.item }}"
            title: "Water leak: {{ states[alarm].name }}"
            # Readings are found by their entity ids, and left out if those were changed.
            sensor: >-
              sensor.{{ states[alarm].object_id | regex_replace('_leak_alarm$', '') }}
            message: >-
              Water has flowed in every hour of the last 24.
              {%- if has_value(sensor ~ '_night_flow') %}
              The least flow at night was {{ states(sensor ~ '_night_flow', with_unit=true) }}.
              {% endif %}
        - sequence: !input notify
