"""Of a pair: why the work moved, why a write waits, and its alarms."""

from ccgd.reason import Reason
from ccgd.signals import Signal

# Why a node took over


class FirstOfPair(Reason):
    english = "no node was active"


class NodeLost(Reason):
    former: str
    english = "node {former} died, froze or was cut off"


class NodeStopped(Reason):
    former: str
    english = "node {former} was stopped"


class HandedOver(Reason):
    former: str
    english = "node {former} was asked to hand over"


class PlantsUnreached(Reason):
    former: str
    reached: int
    english = "node {former} reached under half of the plants ({reached})"


class ResumedAlone(Reason):
    english = "it was active when it last ran, and etcd does not answer"


class TookOver(Reason):
    node: str
    reason: Reason
    english = "node {node} is now active: {reason}"


# Why a write waits, or a command is refused


class NoLease(Reason):
    english = "this node has no lease, so it writes only fresh orders"


class MayBeSuperseded(Reason):
    english = "the other node may have taken a later order; repeat this one"


class UnreadWhileFrozen(Reason):
    english = "it may have waited while this node was frozen, and the other may have taken over"


# Alarms


class EtcdSilent(Reason):
    url: str
    reason: Reason
    english = "etcd has no quorum or cannot be reached ({url}: {reason})"


class LogUnusable(Reason):
    text: str
    english = "the journal cannot be exchanged with etcd: {text}"


class NoStandby(Reason):
    english = "no standby is running, or it cannot reach etcd"


class StandbyBehind(Reason):
    node: str
    english = "node {node} is still catching up with the journal"


class StandbyFaulty(Reason):
    node: str
    reason: Reason
    english = "node {node} has a fault: {reason}"


class SitesDiffer(Reason):
    node: str
    parts: str
    english = "the site of node {node} differs in {parts}"


class NodeUnaccounted(Reason):
    node: str
    english = "node {node} has not said that it stopped serving, so plants are read before a raise"


class OrdersTakenApart(Reason):
    node: str
    adopted: int
    superseded: int
    english = "node {node} took orders while apart: {adopted} now stand, and {superseded} do not"


class LaterOrderApart(Reason):
    node: str
    signal: Signal
    value: float
    english = "{signal} = {value:g}, which node {node} took while apart, does not stand"
