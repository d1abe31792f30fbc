blueprint:
  name: "RS-485 Bridge: silo hot spot"
  description: >-
    Notifies when grain passes its temperature limit or warms too fast, and says where.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    alarms:
      name: Silo alarms
      description: The "Temperature limit" and "Temperature rise" alarms of each silo or УКТ-12.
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
            title: "Hot spot: {{ states[alarm].name }}"
            # Readings are found by their entity ids, and left out if those were changed.
            sensor: >-
              sensor.{{ states[alarm].object_id | regex_replace('_(limit|rise)_alarm$', '') }}
            message: >-
              {% set rising = alarm.endswith('_rise_alarm') %}
              {% set reading = sensor ~ ('_rise' if rising else '_maximum') %}
              {% set of_silo = not rising and has_value(sensor ~ '_hottest_cable') %}
              {% set place = sensor ~ '_hottest' if of_silo else reading %}
              {% if has_value(reading) %}
              Cable {{ states(place ~ '_cable') }}, sensor {{ states(place ~ '_sensor') }}
              {{ 'has risen by' if rising else 'is at' }} {{ states(reading, with_unit=true) }}.
              {% else %}
              Check the silo's temperatures.
              {% endif %}
        - sequence: !input notify
