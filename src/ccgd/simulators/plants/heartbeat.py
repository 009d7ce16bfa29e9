"""The value by which a plant shows that its data is not frozen."""

import time


def heartbeat(is_bit: bool) -> int:
    """It changes each real second, at any speed, since that is how the gateway times it."""
    return int(time.monotonic()) % (2 if is_bit else 2**15)
