import pytest

from jcap_xl.importing.cargo.vocabulary import is_cancelled, teu_of_box

BOXES = {
    1: "20GP|22G1|20'|20 ft|20DV|22R1|2210|20' Reefer|DRY20|22GP|25G1|20 DRY 8'6|D20|20HC|20TK|20",
    2: "40GP|40HC|42G1|45G1|45R1|4510|40' High Cube|40HQ|40RH|40 NOR|40 DRY 9'6|HC40|4EG1|40FR|FFE",
    2.25: "45HC|L5G1|45'|45' HC|45HQ|LEG1|45PW|45 ft|L5R1|45' GP|45",
    None: "45GP|53HC|BB|LCL|HC|20/40|M5G1|400",
}


@pytest.mark.parametrize("teu", BOXES)
def test_the_length_of_a_box(teu):
    assert {name: teu_of_box(name) for name in BOXES[teu].split("|")} == dict.fromkeys(
        BOXES[teu].split("|"), teu
    )


def test_a_status_is_cancelled_live_or_unknown():
    assert all(
        map(is_cancelled, ["CANCELED", "CXL", "Cancelled by shipper", "Storniert", "Annulé", "No-show"])
    )
    assert {is_cancelled(word) for word in ("Confirmed", "bestätigt", "GATED_IN", "Rolled")} == {False}
    assert {is_cancelled(word) for word in ("C", "X", "Pending", "Not confirmed", "Not cancelled")} == {None}
