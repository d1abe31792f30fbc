name: RS-485 Bridge
version: 0.1.0
slug: rs485_bridge
description: БУК-01, БАР, БУЗ, УКТ-12 and УП8514 instruments, from an RS-485 line into MQTT
arch: [aarch64, amd64]
startup: application
timeout: 30
uart: true
services: ["mqtt:want"]
map: ["app_config:rw"]
backup: cold
options:
  addresses: 1-16
schema:
  port: str?
  addresses: str
