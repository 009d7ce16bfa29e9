"""Why the clock is in its state."""

from ccgd.reason import Reason


class ClockNotRead(Reason):
    english = ""


class ClockOfRehearsal(Reason):
    english = "a rehearsal"


class UnlockedInRehearsal(Reason):
    english = "a rehearsal with no GPS lock"


class KernelDoesNotTell(Reason):
    english = "the kernel does not tell the clock's state"


class KernelUnsynchronised(Reason):
    english = "the kernel says the clock is not synchronised"


class KernelSynchronised(Reason):
    english = "the kernel says it is synchronised"


class ChronyDoesNotAnswer(Reason):
    kernel: Reason
    english = "chrony does not answer; {kernel}"


class ChronyUnsynchronised(Reason):
    english = "chrony is not synchronised"


class ChronyOnItsOwn(Reason):
    english = "chrony follows only its own clock"


class TimeSourceSilent(Reason):
    name: str
    english = "{name} has gone silent"


class TimeSourceDistrusted(Reason):
    name: str
    english = "chrony no longer trusts {name}"


class ClockNotCorrected(Reason):
    name: str
    english = "chrony has not brought the system clock to {name}"


class ChronyFollows(Reason):
    name: str
    english = "chrony follows {name}"


class GpsdDoesNotAnswer(Reason):
    english = "gpsd does not answer"


class GpsdReportsNothing(Reason):
    english = "gpsd reports nothing from the receiver"


class ReceiverHasNoFix(Reason):
    english = "the receiver has no fix"


class PulsesWithNoSeconds(Reason):
    name: str
    english = "chrony follows the pulses of {name}, and no other source confirms the second"


class SentencesAlone(Reason):
    name: str
    english = "chrony follows {name}, a receiver's NMEA sentences with no pulse"


class FollowsGpsServer(Reason):
    name: str
    english = "chrony follows {name}, which the site declares to be a GPS receiver, at stratum 1"


class GpsServerNotAtStratumOne(Reason):
    name: str
    stratum: int
    english = "chrony follows {name}, which is declared a GPS receiver but is at stratum {stratum}"


class FollowsAnotherServer(Reason):
    name: str
    english = "chrony follows {name}, which is not among the declared GPS servers"
