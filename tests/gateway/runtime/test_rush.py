from ccgd.gateway.runtime.rush import Rush


def fed(gap_s, orders):
    rush = Rush()
    for number in range(orders):
        rush.note(number * gap_s)
    return rush


def test_steady_orders_are_no_rush():
    assert not fed(0.02, 100).is_on(2.0)


def test_a_flood_is_a_rush_until_it_ends():
    assert fed(0.001, 100).is_on(0.15)
    assert not fed(0.001, 100).is_on(0.35)


def test_an_endless_flood_does_not_blind_the_console():
    assert not fed(0.001, 2500).is_on(2.5)
