from jcap_model import Call, Service, Settings
from jcap_model.network.timetable import timetable, waiting_days


def test_waits_are_the_papers_table_1():
    table = ["7123456", "6712345", "5671234", "4567123", "3456712", "2345671", "1234567"]
    assert ["".join(str(waiting_days(ready, leaves)) for leaves in range(7)) for ready in range(7)] == table


def test_fractions_add_up_before_they_are_rounded_down_and_the_round_trip_is_padded():
    stops = [("A", 0.5, 0.7), ("B", 0.1, 0.2), ("C", 0.6, 6.1)]
    calls = tuple(Call(port=port, dwell_days=dwell, sailing_days=sailing) for port, dwell, sailing in stops)
    times = timetable(Service(service="S", calls=calls))
    assert (times.leaves, times.arrives) == ((0, 0, 1), (7, 0, 1))
    assert (times.round_trip, times.ships, times.idle_days) == (14, 2, 5.8)
    assert times.ride_days(Settings(confidence=0.5, storage_cost=0), 2, 1) == 13
