"""What a plant must be told, given the orders that stand. Nothing that no order implies."""

from collections.abc import Collection, Container, Mapping

from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS

_HELD_WHEN_UNMAPPED = ("srap_predisposition", "p_limit_motive", "test_mode")


def can_carry(signal: str, mapped: Container[str]) -> bool:
    return signal in _HELD_WHEN_UNMAPPED or carrier(signal, mapped) is not None


def carrier(signal: str, mapped: Container[str]) -> str | None:
    """The signal of the plant's profile that carries an order."""
    if signal in mapped:
        return signal
    return "p_limit" if signal in SRAP_ACTIVATIONS and "p_limit" in mapped else None


def withholds(signal: str, orders: Mapping[str, float], mapped: Container[str]) -> bool:
    """P.O. 3.11 annex I §2.2: a test must not affect production.

    A plant can ignore an activation only if it has a test mode, and can tell one from a limit.
    """
    in_test = signal in ACTIVATIONS and bool(orders.get("test_mode"))
    return in_test and not ("test_mode" in mapped and signal in mapped)


def demands(
    orders: Mapping[str, float], mapped: Container[str], full_mw: float, ceiling_mw: float
) -> dict[str, float]:
    """The value of each of the plant's signals. `ceiling_mw` applies while SRAP is active."""
    if orders.get("test_mode"):
        orders = {s: value for s, value in orders.items() if not withholds(s, orders, mapped)}
    wanted = {signal: value for signal, value in orders.items() if signal in mapped}
    through_limit = [orders[s] for s in SRAP_ACTIVATIONS if s in orders and s not in mapped]
    if through_limit and "p_limit" in mapped:
        # SRAP outranks the limit of P.O. 3.2: the plant gets the lower of the two.
        limit_mw = orders.get("p_limit", full_mw)
        wanted["p_limit"] = min(limit_mw, ceiling_mw) if any(through_limit) else limit_mw
    return wanted


def sequence(
    wanted: Mapping[str, float],
    orders: Mapping[str, float],
    mapped: Container[str],
    unsettled: Collection[str],
) -> list[tuple[str, bool]]:
    """Of the signals yet to be confirmed, those that may go, in order, and if each is urgent."""
    ordered = [s for s in ACTIVATIONS if s in orders and not withholds(s, orders, mapped)]
    reducing = {carrier(s, mapped) for s in ordered if orders[s]}
    releasing = {carrier(s, mapped) for s in ordered} - reducing
    barred: set[str | None] = set()
    if not reducing.isdisjoint(unsettled):
        barred |= releasing  # The plant is never free, even for an instant.
    if wanted.get("test_mode") and "test_mode" in unsettled:
        barred |= reducing  # A test's activation never finds the plant out of test mode,
    elif not reducing and not releasing.isdisjoint(unsettled):
        barred.add("test_mode")  # nor is it left there when the test ends.

    def rank(signal: str) -> int:
        if signal == "test_mode":
            return 0
        if signal == "srap_predisposition":
            return 1 if wanted[signal] else 6
        if signal in reducing:
            return 2
        # A mode follows its setpoints, so that the plant never acts on an old one.
        return 5 if signal in releasing else 4 if signal == "voltage_mode" else 3

    ranked = sorted((rank(signal), signal) for signal in unsettled if signal not in barred)
    return [(signal, place <= 2) for place, signal in ranked]
