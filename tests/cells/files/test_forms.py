"""Code pages, sheets, error cells, web pages and broken lines."""

import json
from pathlib import Path

import openpyxl
import pytest

from tests.support import run_command
from xlrisk.hosts.calc.office import Office

DAYS = [f"2024-01-{day:02}" for day in range(1, 31)]
PRICES = [["date", "AAA"], *([day, 100 + (number * 7) % 11] for number, day in enumerate(DAYS))]
POSITIONS = [["name", "amount"], ["AAA", 1000], ["AAA", 500]]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def workbook(name, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return name


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Nestlé,Société Générale"),
        ("cp1250", "Żabka Łódź,Śląsk"),
        ("cp1251", "Сбербанк,Газпром"),
        ("cp1253", "Εθνική,Τράπεζα"),
        ("cp1254", "Şişecam,Türk Hava Yolları"),
        ("cp1256", "الراجحي,أرامكو"),
        ("cp850", "Peña,Índice"),
        ("gbk", "贵州茅台,工商银行"),
        ("cp932", "トヨタ自動車,ソニー"),
        ("cp949", "삼성전자,현대차"),
    ],
)
def test_names_in_a_legacy_code_page(encoding, names):
    Path("p.csv").write_text(f"date,{names}\n2024-01-13,1,2\n", encoding)
    assert run_command("prices", "p.csv").startswith(f"date,{names}\n")


@pytest.mark.parametrize("legacy", ["p.csv", "held.csv"])
def test_the_other_files_names_or_a_flag_settle_a_code_page(legacy):
    texts = {"p.csv": "date,טבע\n" + "".join(f"{day},{price}\n" for day, price in PRICES[1:]), "held.csv": "טבע,100\n"}
    for name, text in texts.items():
        Path(name).write_text(text, "cp1255" if name == legacy else "utf-8")
    assert json.loads(run_command("report", "p.csv", "--positions", "held.csv", "--json"))["var"] > 0
    assert run_command("prices", "p.csv", "--encoding", "cp1255").startswith("date,טבע\n")


def test_a_stray_western_byte_in_unicode():
    Path("p.csv").write_bytes("date,Peña,".encode() + "Nestlé\n2024-01-13,1,2\n".encode("cp1252"))
    assert run_command("prices", "p.csv").startswith("date,Peña,Nestlé\n")


def test_prices_and_positions_find_their_own_sheets():
    book = workbook("b.xlsx", Notes=[["Made on", DAYS[0]], ["Version", 2]], Held=POSITIONS, Closes=PRICES)
    report = json.loads(run_command("report", book, "--positions", book, "--json"))
    assert [row["amount"] for row in report["tables"]["contributions"]] == [1000, 500]
    assert 'sheet "Closes"' in report["run"]["sources"][0]


def test_two_sheets_of_prices_need_the_flag():
    book = workbook("b.xlsx", Daily=PRICES, Other=[["date", "BBB"], *PRICES[1:]])
    assert 'Give --sheet "Daily" or "Other"' in run_command("prices", book)
    assert run_command("prices", book, "--sheet", "other") == run_command("prices", book, "--sheet", 2)
    assert run_command("prices", book, "--sheet", 2).startswith("date,BBB\n")
    assert 'no sheet "Weekly"' in run_command("prices", book, "--sheet", "Weekly")


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_an_error_cell_is_refused_in_every_format(libreoffice, suffix, tmp_path):
    rows = [[], [None, "date", "AAA"], [None, DAYS[0], 5], [None, DAYS[1], "=NA()"], [None, DAYS[2], "=1/0"]]
    (tmp_path / "saved").mkdir()
    Office(tmp_path).convert(
        tmp_path / workbook("p.xlsx", Sheet=rows), to=suffix, folder=tmp_path / "saved", timeout=120
    )
    assert "row 5 holds the error #DIV/0!" in run_command("prices", f"saved/p.{suffix}")


def test_a_web_page_with_a_menu_and_merged_cells():
    header = '<tr><th rowspan=2>Fecha<th colspan="2">Cierres<tr><th>A&amp;B<th>C<br>D'
    rows = "".join(f"<tr><td>{day}</td><td><b>1.234,5</b></td><td>&nbsp;7</td></tr>" for day in DAYS[:2])
    menu = "<script>var a='<td>';</script><table><tr><td>Home</td></tr></table>"
    Path("p.xls").write_text(f"<!DOCTYPE html><html>{menu}<table>{header}{rows}</table></html>")
    assert run_command("prices", "p.xls") == "date,A&B,C D\n2024-01-01,1234.5,7.0\n2024-01-02,1234.5,7.0\n"
    Path("login.csv").write_text("<html><body>Please log in</body></html>")
    assert "web page with no table" in run_command("prices", "login.csv")


def test_excel_2003s_xml():
    def cell(value, kind="String", more=""):
        return f'<ss:Cell{more}><ss:Data ss:Type="{kind}">{value}</ss:Data></ss:Cell>'

    rows = [cell("date") + cell("A") + cell("B")]
    rows += [cell(f"{day}T00:00:00.000", "DateTime") + cell(1.234, "Number", ' ss:Index="3"') for day in DAYS[:2]]
    table = "".join(f"<ss:Row>{row}</ss:Row>" for row in rows)
    Path("p.xls").write_text(
        f'<?xml version="1.0"?><ss:Workbook><ss:Worksheet ss:Name="S"><ss:Table>{table}</ss:Table>'
    )
    assert run_command("prices", "p.xls") == "date,B\n2024-01-01,1.234\n2024-01-02,1.234\n"


def test_a_bare_comma_in_a_number_is_refused_and_shifts_nothing():
    Path("p.csv").write_text("date,A,B\n2024-01-13,999.5,7\n2024-01-14,1,002.5,8\n")
    assert "row 3 has more fields than the header's 3" in run_command("prices", "p.csv")


def test_three_decimals_between_bare_commas_are_decimals():
    Path("p.csv").write_text("date,JPY\n2024-01-13,145.123\n2024-01-14,146.050\n")
    assert run_command("prices", "p.csv").endswith("146.05\n")
    Path("p.csv").write_text("date,CLP\n2024-01-13,999\n2024-01-14,1.002\n")
    assert "--decimal point or comma" in run_command("prices", "p.csv")
