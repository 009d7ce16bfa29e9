from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.console.jobs.measurements import _changes


def test_the_readings_of_one_answer_make_one_row():
    p = Waveform.of_changes([(0, 40.0), (500_000, 30.0), (501_020, 0.0)])
    q = Waveform.of_changes([(12, -3.0), (500_015, -2.0)])
    assert [row[1:] for row in _changes([p, q])] == [[40, -3], [30, -2], [0, -2]]
    assert list(_changes([Waveform.of_changes([])])) == []
