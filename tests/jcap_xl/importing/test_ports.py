import pytest


def totals(*lanes):
    return "From;To;TEU\n" + "".join(f"{lane};5\n" for lane in lanes)


def read(files, *lanes, **answers):
    staged = files.read(totals(*lanes), answers={"contract share": "1", **answers})
    return staged, [(row["origin"], row["destination"]) for row in staged.tables["contract"]]


def test_codes_and_names_find_the_workbooks_ports(files):
    files.ports = [{"port": "RTD", "locode": "NLRTM"}, {"port": "Antwerp"}, {"port": "SEGOT"}]
    staged, lanes = read(files, "Rotterdam;BE ANR", "Göteborg;nlrtm", "Antwerpen (BEANR);Gothenburg, SE")
    assert lanes == [("RTD", "Antwerp"), ("SEGOT", "RTD"), ("Antwerp", "SEGOT")]
    assert staged.additions["ports"] == []


def test_only_a_code_gives_a_position_and_three_letters_are_no_code(files):
    files.ports = [{"port": "SIN"}]
    staged, _ = read(files, "SGSIN;GENOA", "Singapore;HAM")
    singapore, *others = staged.additions["ports"]
    assert (singapore["latitude"], singapore["longitude"]) == pytest.approx((1.27, 103.8), abs=0.2)
    assert others == [{"port": "GENOA"}, {"port": "HAM"}]
    assert "SGSIN and SIN" in " ".join(staged.doubts)
    assert read(files, "SGSIN;HAM", SGSIN="SIN")[1] == [("SIN", "HAM")]


def test_a_slip_in_a_new_ports_name_is_pointed_out(files):
    assert "Rotterdm and Rotterdam" in " ".join(read(files, "Rotterdam;A", "Rotterdm;B")[0].doubts)


def test_a_port_that_only_the_demand_has_is_pointed_out(files):
    proforma = "Port,ETA,ETD\nAlgiers,0,1\nB,3,4\nAlgiers,7,\n"
    staged = files.read(proforma, totals("DZALG;C"), answers={"contract share": "1"})
    assert "No imported service calls at C." in " ".join(staged.doubts)


def test_a_name_of_two_ports_is_asked_about(files):
    files.ports = [{"port": "MXZLO"}, {"port": "PAMIT"}, {"port": "A"}]
    assert "MXZLO, PAMIT" in files.refusal(totals("Manzanillo;A"))
    assert read(files, "Manzanillo;A", Manzanillo="PAMIT")[1] == [("PAMIT", "A")]


def test_a_ports_english_name_and_its_code_are_one_port(files):
    staged, lanes = read(files, "Algiers;A", "B;DZALG")
    assert lanes == [("Algiers", "A"), ("B", "Algiers")] and len(staged.additions["ports"]) == 1


def test_a_ports_several_codes_are_one_port(files):
    files.ports = [{"port": "SHA", "locode": "CNSHG"}, {"port": "Ningbo"}]
    staged, lanes = read(files, "CNSHA;CNNBG", "CNTXG;Shanghai", "CNNGB;CNTSN", "Xingang;Ningbo")
    assert lanes == [("SHA", "Ningbo"), ("CNTXG", "SHA"), ("Ningbo", "CNTXG"), ("CNTXG", "Ningbo")]
    assert [row["port"] for row in staged.additions["ports"]] == ["CNTXG"]
