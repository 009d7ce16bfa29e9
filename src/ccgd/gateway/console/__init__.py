"""The control-room console and its JSON API."""
