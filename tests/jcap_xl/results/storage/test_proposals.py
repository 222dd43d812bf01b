from jcap_xl.results.storage.proposals import service_data, service_from
from tests.jcap_xl.inputs.partners import CASE


def test_a_stored_service_has_only_the_later_fields_that_it_uses():
    own = CASE.services[1]
    assert service_data(own).keys() & {"our_ships", "domestic", "weekly_cost"} == {"weekly_cost"}
    assert [service_from(service_data(each)) for each in CASE.services] == list(CASE.services)
