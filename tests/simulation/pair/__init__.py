"""Two nodes, each the real core and the real `Member`, on a model of etcd, in virtual time."""
