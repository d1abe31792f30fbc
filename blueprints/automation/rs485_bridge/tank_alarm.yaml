blueprint:
  name: "RS-485 Bridge: tank alarm"
  description: >-
    Notifies when a tank's level trips one of its setpoints.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    alarms:
      name: Tank alarms
      description: Any of the four "Alarm" sensors of each tank.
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
            title: "Tank alarm: {{ states[alarm].name }}"
            # Readings are found by their entity ids, and left out if those were changed.
            sensor: >-
              sensor.{{ states[alarm].object_id | regex_replace('_alarm_[1-4]$', '') }}
            message: >-
              {% if has_value(sensor ~ '_level') %}
              The level is {{ states(sensor ~ '_level', with_unit=true) }}.
              {% else %}
              Check the tank's level.
              {% endif %}
        - sequence: !input notify
