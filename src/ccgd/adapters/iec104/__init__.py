"""IEC 60870-5-104: a controlled station for centres and a client for plants."""
