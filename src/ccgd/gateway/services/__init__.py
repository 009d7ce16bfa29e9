"""The operating procedures as pure rules: time is passed in and there is no I/O."""
