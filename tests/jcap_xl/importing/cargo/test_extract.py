import pytest

from jcap_xl.importing.staging import Total

DAYS = ("2026-03-02", "2026-03-06", "2026-03-09", "2026-03-13")


def bookings(header, *rows):
    """Each row twice a week, with {} for a number of its own."""
    lines = (f"A,B,{day},{row.replace('{}', str(n))}" for n, day in enumerate(DAYS) for row in rows)
    return "\n".join([f"POL,POD,Date,{header}", *lines])


def week(files, *contents, **answers):
    totals = files.read(*contents, answers=answers).in_files
    return totals[Total.TEU], totals.get(Total.REVENUE)


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        (bookings("TEU,Freight,BAF,Discount", "5,1000,200,-50"), (10, 2300)),
        (bookings("TEU,Freight,Rebate,Code", "5,1000,50,USD"), (10, 1900)),
        (bookings("TEU,Freight,OTHC,DTHC", "5,1000,200,200"), (10, 2800)),
        (bookings("TEU,Freight,OTHC,DTHC,THC", "5,1000,200,150,350"), (10, 2700)),
        (bookings("TEU,Ocean freight,BAF,THC", "5,1000,600,400"), (10, 4000)),
        (bookings("TEU,Total freight,BAF", "5,1000,200"), (10, 2000)),
        (bookings("TEU,Freight,Haulage,Invoiced", "5,1000,230,1230"), (10, 2460)),
        (bookings("TEU,Rate per TEU,BAF per FFE", "4,100,50"), (8, 1000)),
        (bookings("TEU,Freight,Customer no,CBM", "5,1000,40{}12,33.5"), (10, 2000)),
        (bookings("Size,Container type,Qty", "40,HC,2", "20,RF,1"), (10, None)),
        (bookings("TEU,Full/Empty", "5,F", "7,M", "9,Leer"), (10, None)),
        (bookings("TEU,ZZ,DEL_FLG,Active", "5,F,N,1", "7,E,N,1", "9,F,Y,1", "3,F,N,0"), (10, None)),
        (bookings("TEU,Remark,Cargo type", "5,,General", "7,Cancelled,General", "9,,Empty"), (10, None)),
        (bookings("Doc,Ver,TEU", "K{},1,7", "K{},2,5"), (10, None)),
        (bookings("TEU,V/L,Full", "5,V,t", "7,L,f"), (10, None)),
        (bookings("Booking,TEU,Status", "K{},7,Amended", "K{},5,Confirmed"), (10, None)),
        (bookings("Booking,TEU,Updated", "K{},5,2026-02-21 10:00", "K{},7,2026-02-21 09:00"), (10, None)),
        (bookings("Booking,Equipment,Qty", "K{},20GP,1", "K{},40HC,2"), (10, None)),
        (bookings("Booking,Equipment,Freight", "K{},40HC,500", "K{},40HC,500"), (8, 2000)),
        (bookings("Booking,Container,Equipment", *["K{},ABCU123456{},40HC"] * 2), (4, None)),
        (bookings("Booking,Containers,Equipment", "K{},2,40HC"), (8, None)),
        (
            bookings(
                "Booking,TEU,Charge type,Amount",
                "K{},5,OFR,900",
                "K{},5,THC,60",
                "K{},5,THC,30",
                "K{},,DOC,10",
            ),
            (10, 2000),
        ),
        (bookings("Booking,TEU,Charge,Amount", "K{},5,OFR,900\n,,,,,BAF,100"), (10, 2000)),
    ],
    ids=lambda each: str(each)[13:50],
)
def test_the_file_itself_says_what_it_holds(on_cargo, content, wanted):
    assert week(on_cargo, content) == wanted


@pytest.mark.parametrize(
    ("content", "words", "answers", "wanted"),
    [
        (
            bookings("TEU,Freight,ZZ1", "5,1000,230"),
            '"ZZ1": It holds such as "230"',
            {"ZZ1": "charge"},
            (10, 2460),
        ),
        (bookings("TEU,Freight,ZZ1", "5,1000,230"), "ignore, charge", {"ZZ1": "ignore"}, (10, 2000)),
        (bookings("Equipment,ZZ2", "40HC,3"), "count each row's boxes", {"ZZ2": "quantity"}, (12, None)),
        (
            bookings("TEU,Cancelled", "5,no", "7,maybe"),
            '"maybe", in 4 rows,',
            {"maybe": "leave out"},
            (10, None),
        ),
        (bookings("Equipment,Qty", "40HC,850"), "or packages", {"quantity": "packages"}, (4, None)),
        (bookings("40HC,Flats", "1,2"), "another type", {"Flats": "boxes", "TEU a flats": "2"}, (12, None)),
        (
            bookings("Ref,TEU,Amount", "K{},5,9", "K{},5,1"),
            "also in row 3",
            {"repeated bookings": "charges"},
            (10, 20),
        ),
        (bookings("TEU,Full/Empty", "5,F", "7,Q"), "laden or empty", {"Q": "empty"}, (10, None)),
        (bookings("TEU,Contract", "5,pending"), '"pending", in 4 rows,', {"pending": "spot"}, (10, None)),
        (
            bookings("Booking,TEU", "K{},7", "K{},5"),
            "row 2: Its booking is also in row 3",
            {"repeated bookings": "versions"},
            (10, None),
        ),
        (bookings("Booking,TEU", "K{},7", "K{},5"), "8 rows", {"repeated bookings": "separate"}, (24, None)),
        (
            bookings("Booking,TEU,Amount", "K{},5,9", "K{},5,1"),
            "or charges",
            {"repeated bookings": "charges"},
            (10, 20),
        ),
        (
            bookings("Booking,TEU,Status", "J{},5,OK", "K{},7,OK", "K{},7,CXL"),
            "row 3",
            {"repeated bookings": "versions"},
            (10, None),
        ),
        (bookings("ZZ3,ZZ4", "5,abc"), '"ZZ3" ("5") or "ZZ4" ("abc")', {"teu column": "ZZ3"}, (10, None)),
    ],
    ids=lambda each: str(each)[13:40],
)
def test_otherwise_it_asks(on_cargo, content, words, answers, wanted):
    assert words in on_cargo.refusal(content)
    assert week(on_cargo, content, **answers) == wanted


def test_a_charge_that_only_later_rows_have_is_asked_about(on_cargo):
    content = bookings("TEU,Freight,ZZ1", *["1,100,"] * 600) + "\nA,B,2026-03-13,1,100,75.5"
    assert '"75.5"' in on_cargo.refusal(content)


def test_the_later_of_two_extracts_counts(on_cargo):
    first = bookings("Booking,TEU,Status", "J{},20,OK", "K{},10,OK")
    amended, cancelled = first.replace("10,OK", "12,OK"), first.replace("10,OK", "10,Cancelled")
    assert (week(on_cargo, first, amended)[0], week(on_cargo, first, cancelled)[0]) == (64, 40)
    assert "file2.csv changes 4 bookings of file1.csv" in str([*on_cargo.read(first, amended).doubts])
    longer = amended + "\nA,B,2026-03-14,Z,0,OK"
    assert week(on_cargo, longer, first)[0] == 64
    next_month = (
        first.replace("03-02", "03-30")
        .replace("03-06", "04-03")
        .replace("03-09", "04-06")
        .replace("03-13", "04-10")
    )
    assert "the same bookings?" in on_cargo.refusal(first, next_month)


def rows_of(staged, *keys):
    return [tuple(row.get(key) for key in keys) for row in staged.tables["cargo"]]


@pytest.mark.parametrize(
    ("heading", "cell", "tonnes"),
    [
        ("Weight", "48000", 12),
        ("Weight", "48", 12),
        ("Cargo weight (kg)", "40000", 12),
        ("Weight per box (t)", "24", 12),
        ("Gross weight (lbs)", "105822", 12),
        ("Weight", "4", 3),
    ],
)
def test_a_weight_becomes_gross_tonnes_a_teu(on_cargo, heading, cell, tonnes):
    staged = on_cargo.read(bookings(f"Equipment,Qty,{heading}", f"40HC,2,{cell}"))
    assert rows_of(staged, "tonnes_per_teu") == [(tonnes,)]


def test_a_lane_is_split_by_box_type_and_where_its_weights_differ_widely(on_cargo):
    on_cargo.sheets["box_types"] = [{"box_type": "40' High Cube", "teu": 2, "handling_factor": 0.8}]
    rows = (
        "20GP,2,16,100",
        "20GP,1,26,300",
        "45G1,1,20,400",
        "40HC,1,22,400",
        "45R1,1,30,900",
        "40RH,1,999,900",
    )
    staged = on_cargo.read(bookings("Equipment,Qty,Tonnage,Freight", *rows))
    assert rows_of(staged, "box_type", "customer", "spot_mean", "tonnes_per_teu", "spot_rate") == [
        ("20GP", "Heavy cargo", 2, 26, 300),
        ("20GP", "Light cargo", 4, 8, 50),
        ("40' High Cube", None, 8, 10.5, 200),
        ("40RH", None, 8, 15, 450),
    ]
    assert [tuple(row.values()) for row in staged.additions["box_types"]] == [
        ("20GP", 1, False, 1),
        ("40RH", 2, True, 0.8),
    ]
    assert "4 rows of file1.csv, from row 7" in str([*staged.doubts])


def test_customers_come_only_when_asked_for(on_cargo):
    content = bookings("TEU,Shipper", "1,Acme", "2,ACME", "4,Bolt")
    assert rows_of(on_cargo.read(content), "customer", "spot_mean") == [(None, 14)]
    asked = on_cargo.read(content, answers={"Shipper": "customer"})
    assert rows_of(asked, "customer", "spot_mean") == [("Acme", 6), ("Bolt", 8)]


def test_the_workbooks_own_names_are_never_blanks_or_lists(on_cargo):
    on_cargo.ports += [{"port": "NAN"}, {"port": "NULL"}]
    on_cargo.sheets |= {"feeders": [{"feeder": "3>1"}], "services": [{"service": "TBA"}]}
    content = bookings("TEU,Service,Via", "1,TBA > 3>1,NULL").replace("A,B,", "A,NAN,")
    (row,) = on_cargo.read(content).tables["as_sailed"]
    assert (row["destination"], row["services"], row["via"]) == ("NAN", ("TBA", "3>1"), ("NULL",))


def test_routes_and_empties_are_kept_as_sailed(on_cargo):
    on_cargo.sheets["services"] = [{"service": "N/S"}, {"service": "East"}]
    content = bookings("TEU,Loop,Service 2,Via,Empty", "1,n/s,EAST,C,N", "2,East > West,,C,N", "4,East,,,Y")
    sailed = on_cargo.read(content).tables["as_sailed"]
    assert {(row["services"], row["via"], row["kind"], row["teu"]) for row in sailed} == {
        (("N/S", "East"), ("C",), "spot", 2),
        (("East", "West"), ("C",), "spot", 4),
        (("East",), (), "empty", 8),
    }
