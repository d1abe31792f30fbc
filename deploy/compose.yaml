# The bridge and its own Mosquitto. docs/deployment.md says what goes into .env and config.yaml.
name: rs485-bridge

services:
  bridge:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    restart: unless-stopped
    depends_on: [mosquitto]
    environment:
      MQTT_PASSWORD: ${BRIDGE_PASSWORD:?set it in deploy/.env}
      TZ: ${TZ:?set it in deploy/.env, as in Europe/Kyiv}
    volumes:
      - {type: bind, source: ./config.yaml, target: /config/config.yaml, read_only: true}
      - data:/config/data
      # `devices:` would hold on to one adapter, and lose it at a replug.
      - /dev:/dev:ro
    device_cgroup_rules:
      - c 188:* rw  # ttyUSB
      - c 166:* rw  # ttyACM
    group_add: ["${DIALOUT_GID:-20}"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    command: [sh, /deploy/start]
    environment:
      BRIDGE_PASSWORD: ${BRIDGE_PASSWORD:?set it in deploy/.env}
      HOMEASSISTANT_PASSWORD: ${HOMEASSISTANT_PASSWORD:?set it in deploy/.env}
    ports: ["${MQTT_BIND:-127.0.0.1}:1883:1883"]
    volumes:
      - ./mosquitto:/deploy:ro
      - broker:/mosquitto/data
    tmpfs: [/run/mosquitto]

volumes:
  data:
  broker:
