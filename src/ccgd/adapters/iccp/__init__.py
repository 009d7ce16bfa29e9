"""ICCP (TASE.2, IEC 60870-6) towards a centre.

From the wire up: `transport`, `session`, `presentation`, `acse`, `mms` with `data`, and TASE.2's
`layouts`. None of those does I/O, and each raises only `ber.Malformed` on what it cannot read.
"""
