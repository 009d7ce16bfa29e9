"""Modbus: a TCP server for centres, and a TCP and RTU client for plants."""
