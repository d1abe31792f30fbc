blueprint:
  name: "RS-485 Bridge: tap hunting"
  description: >-
    Notifies when a tap changer keeps stepping back and forth.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    alarms:
      name: Hunting alarms
      description: The "Hunting" sensor of each УП8514.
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
            title: "Tap hunting: {{ states[alarm].name }}"
            # Readings are found by their entity ids, and left out if those were changed.
            sensor: >-
              sensor.{{ states[alarm].object_id | regex_replace('_hunting_alarm$', '') }}
            message: >-
              The tap changer keeps reversing.
              {%- if has_value(sensor ~ '_tap_changes_hour') %}
              It made {{ states(sensor ~ '_tap_changes_hour') }} changes in the last hour.
              {% endif %}
        - sequence: !input notify
