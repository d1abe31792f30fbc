"""MQTT: the connection, the topics, incoming commands and discovery."""
