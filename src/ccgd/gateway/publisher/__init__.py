"""Publishes a running gateway to an MQTT broker, from a process of its own."""
