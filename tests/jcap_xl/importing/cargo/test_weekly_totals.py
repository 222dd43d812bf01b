import pytest

SHARE = {"contract share": "60%"}


@pytest.mark.parametrize(
    "content",
    [
        "Origin,Destination,TEU per week\nA,B,120\nB,A,0\nTotal,,120\n",
        "POL,POD,Weekly volume (FEU)\nA,B,60\n",
        "Forecast in FFE\nFrom,To,Volume\nA,B,60\n",
        "From,To,Volume,Unit\nA,B,60,FFE\n",
        "From,To,Week,TEU\nA,B,1,100\nA,B,2,140\n",
        "From,To,KW 10 TEU,KW 11 TEU,TEU gesamt\nA,B,100,140,240\n",
        "Week,From,To,Summe von TEU\nW09,A,B,100\n,B,A,0\n10.0,A,B,140\n",
        "Weekly TEU\n,A,B,Total\nA,-,120,120\nB,0,-,0\nTotal,0,120,120\n",
        "Weekly TEU\n,A,B,0\nA,x,120,0\nB,n/a,0,0\n0,0,0,0\n",
        "Weekly TEU,Asia,Draft\nYear,2026\n\n,A,B\nA,,120\n",
        "From,To,TEU\n0,0,0\nA,B,120\n0,0,0.00\n",
        "Destination / Origin (FFE);A;B\nA;;\nB;60;\n",
    ],
)
def test_a_total_is_spread_from_monday_to_friday_and_its_sum_is_kept(files, content):
    tables = files.read(content, answers=SHARE).tables
    assert [list(row.values()) for row in tables["contract"]] == [["A", "B", 15, 15, 14, 14, 14, 0, 0]]
    assert [tables["spot"][0][f"spot_mean.{day}"] for day in range(7)] == [9.6] * 5 + [0, 0]
    assert "rates" not in tables and tables["history"] == []


def test_a_rate_is_for_the_unit_of_the_volume(files):
    content = "Origin\tDestination\tFFEPerWeek\tRevenue_1\tTransitTime\nA\tB\t 60 \t1000\t16\n"
    (rates,) = files.read(content, answers=SHARE).tables["rates"]
    assert (rates["contract_rate"], rates["spot_rate"], rates["max_transit_days"]) == (500, 500, 16)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("From,To,TEU\nA,B,1\n", "--contract-share"),
        ("From,To,Volume\nA,B,1\n", "TEU or FFE"),
        (",A,B\nA,,1\nB,2,\n", "TEU or FFE"),
        ("From,To,TEU,Revenue\nA,B,1,900\n", "What is each amount for"),
        ("From,To,TEU\nA,B,1\nA,B,2\n", "row 3: The lane A → B is also in file1.csv, row 2"),
        ("From,To,TEU (per year)\nA,B,1\n", "not those of one week"),
        ("Volumes, TEU per month\nFrom,To,TEU\nA,B,1\n", "not those of one week"),
        ("Annual volumes\nFrom,To,TEU\nA,B,1\n", "not those of one week"),
        ("From,To,Month,TEU\nA,B,May,1\n", "those of a month"),
        ("From,To,Jan,Feb,Total TEU\nA,B,1,2,3\n", 'longer period, by "Jan"'),
        ("From,To,P1,P2,Total TEU\nA,B,1,2,3\n", "weeks, or parts of one week"),
        ("USD per TEU\n,A,B\nA,,1\nB,2,\n", "rates, not volumes"),
    ],
)
def test_what_it_cannot_know_is_not_guessed(files, content, words):
    assert words in files.refusal(content)
