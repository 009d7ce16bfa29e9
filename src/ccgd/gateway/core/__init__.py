"""The order core: all that decides what is accepted, written, echoed, recorded and alarmed.

It has no socket, clock, disk or task. `machine.OrderCore` takes `messages` with the time, and gives
`effects`. docs/orders.md states the invariants, and each is held where its number is written:

1 Owned                          orders, machine
2 Raised only on order           demands, review, regrouping
3 The plant over the record      doubts, standing, resolving, test_mode
4 Reductions first               demands, sequence, output
5 The device is the identity     identity, gate, abandonment
6 Quality follows evidence       echoes, group_echoes, sums, readback, points
7 Senseless inputs move nothing  measurements, commands
8 Times are of events            orders, lifecycle
9 Faults stay small              rate_limit, context
"""
