"""Sends alarms to people through Apprise, from a child process of the gateway."""
