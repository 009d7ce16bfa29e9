"""An active and a standby node, which share a lease and a log through etcd.

`rules` decides who may be active, and `member`, `log` and `splits` are the exchange with etcd. They
have no socket, clock, disk or task, and await only what `ports` describes, so the simulation runs
them as they are. `etcd`, `lease`, `record` and `copier` are what a real machine puts behind that.
"""
