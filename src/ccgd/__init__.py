"""A telecontrol gateway for Spain's generation and demand control centres.

Every module here is private. The public interfaces are the `ccgd` command, the site file, the
console's routes, the MQTT topics and the stored formats.
"""
