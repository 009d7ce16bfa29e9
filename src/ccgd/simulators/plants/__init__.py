"""Simulated plants: a pure model, served over Modbus and IEC 104."""
