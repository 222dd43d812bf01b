import pytest

from jcap_xl.importing.vocabulary import box_named, is_cancelled, is_missing, is_no_date, is_yes

BOXES = {
    1: "20GP|22G1|20'|20 ft|20DV|22R1|2210|20' Reefer|DRY20|22GP|25G1|20 DRY 8'6|D20|20HC|20TK|20",
    2: "40GP|40HC|42G1|45G1|45R1|4510|40' High Cube|40HQ|40RH|40 NOR|40 DRY 9'6|HC40|4EG1|40FR|FFE",
    2.25: "45HC|L5G1|45'|45' HC|45HQ|LEG1|45PW|45 ft|L5R1|45' GP|45",
    None: "45GP|53HC|BB|LCL|HC|20/40|M5G1|400",
}


@pytest.mark.parametrize("teu", BOXES)
def test_the_length_of_a_box(teu):
    names = BOXES[teu].split("|")
    assert {name: (box := box_named(name)) and box.teu for name in names} == dict.fromkeys(names, teu)


@pytest.mark.parametrize(
    "names",
    [
        "20GP|22G1|20'|20 ft|20DV|2210|DRY20|20 DRY 8'6|D2|20 Standard",
        "40GP|42G1|40DC|4310|40' Dry Van",
        "40HC|45G1|4510|40' High Cube|40HQ|40 DRY 9'6|HC40",
        "20RF|22R1|20' Reefer|2232|20RE",
        "40RH|45R1|40HR|40' HC Reefer|40RQ|4532",
        "40NOR|40 NOR",
        "45HC|L5G1|45'",
        "20TK|22T6|20 Tank",
    ],
)
def test_a_box_has_the_trades_usual_name(names):
    usual, *others = names.split("|")
    assert {box_named(name).name for name in (usual, *others)} == {usual}
    assert box_named(usual).is_reefer == (usual in ("20RF", "40RH"))


def test_databases_blanks_and_truths():
    assert all(map(is_missing, ["#", "Not assigned", "(null)", "N/A", " ", None]))
    nulls = ["00.00.0000", "0000-00-00 00:00:00", "1753-01-01", "01/01/1900", "31.12.9999", "99991231", "0"]
    assert all(map(is_no_date, nulls)) and not any(map(is_no_date, ["2026-03-02", "02.03.26", "20260302"]))
    assert {is_yes(word) for word in ("f", "0.0", "FALSCH", "Faux", "N")} == {False}
    assert {is_yes(word) for word in ("t", "1", "WAHR", "X", "-1")} == {True}
    assert is_yes("maybe") is is_yes("2") is None


def test_a_status_is_cancelled_live_or_unknown():
    assert all(
        map(is_cancelled, ["CANCELED", "CXL", "Cancelled by shipper", "Storniert", "Annulé", "No-show"])
    )
    assert {is_cancelled(word) for word in ("Confirmed", "bestätigt", "GATED_IN", "Rolled")} == {False}
    assert {is_cancelled(word) for word in ("C", "X", "Pending", "Not confirmed", "Not cancelled")} == {None}
