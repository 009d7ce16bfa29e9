"""The system operator and the plants, over real sockets."""
