"""What is wrong or ambiguous is refused with its place, and the cure that is offered works."""

import numpy as np
import pytest

from experiments.data import read_market, table

SOUND = "Date,A,B\n2023-01-11,10.5,20\n2023-01-12,21,30\n2023-01-13,42,15\n2023-01-16,21,60\n"
RELATIVES = [[2, 1.5], [2, 0.5], [0.5, 4]]
UNDATED = "A,B\n10.5,20\n21,30\n42,15\n21,60\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "mine.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_market(path, **options)

    return read


def dated(*dates):
    rows = UNDATED.splitlines()
    return "".join(f"{date},{row}\n" for date, row in zip(["Date", *dates], rows, strict=True))


REFUSED = [
    (SOUND.replace("42", "-42"), "line 4, column 'A': '-42' is a negative price"),
    (SOUND.replace("42", "0"), "line 4, column 'A': '0' is a zero price"),
    (SOUND.replace("42", "inf"), "line 4, column 'A': 'inf' is infinite"),
    (SOUND.replace("42", "1e999"), "line 4, column 'A'.* is infinite"),
    (SOUND.replace("42", "#DIV/0!"), "line 4, column 'A'.* not a finite number"),
    (SOUND.replace("42", "4 2"), "line 4, column 'A'.* not a finite number"),
    (SOUND.replace("42", '"4,2"'), "line 4, column 'A'.* decimal mark is '.'"),
    (SOUND.replace("42", "42%"), "line 2, column 'A'.* no % sign"),
    (SOUND.replace("42", "1,042.5"), "line 4: 4 cells for 3 columns.* shifted"),
    (SOUND.replace("42,15", "1,042.5,"), "line 4: 4 cells for 3 columns.* shifted"),
    (SOUND.replace("42", "1,042.5").replace("\n", ",\n"), "line 4.* shifted"),
    ("Date,A\n2023-01-11,1,010.5\n2023-01-12,1,020.5\n", "line 2.* shifted"),
    (SOUND.replace("21,60\n", "2"), "line 5: 2 cells for 3 columns"),
    (SOUND.replace("42", '"42'), "line 4.* quote is not closed"),
    (SOUND + "2023-01-16,22,60\n", "line 6.* '2023-01-16' appears twice.* line 5"),
    (SOUND + "2023-01-16 15:30:00,22,60\n", "line 6.* appears twice"),
    (SOUND.replace("01-13", "02-30"), "line 4, column 'Date'.* not a date"),
    (SOUND.replace("2023-01-13", ""), "line 4.* not a row of data"),
    (SOUND.replace("2023-01-11", ""), "line 2, column 'Date'.* not a date"),
    (dated("2023-11-01", "2023-12-01", "13/01/2023", "16/01/2023"), "line 4.* swapped"),
    ("t,ticker,close\n1,A,5.5\n1,B,7\n2,A,6\n2,B,8\n", "line 2.* table without dates"),
    (SOUND.replace("01-16", "01-1x"), "line 5, column 'Date'.* not a date"),
    (SOUND.replace("2023-01-13", "Friday"), "line 4.* not a row of data"),
    (SOUND.replace("2023-01-11", "Start"), "line 2: neither names nor"),
    (SOUND.replace("2023-01-11,10.5", "Start,10"), "line 2: neither names nor"),
    (dated("13/01/2023", "01/14/2023", "15/01/2023", "16/01/2023"), "line 3.* not a date"),
    (UNDATED.replace("10.5", "abc"), "line 2"),
    (UNDATED.replace("42,15", "oops,oops"), "line 4.* not a row of data"),
    (SOUND.replace("A,B", "A,A"), "column 2 repeats the name 'A'"),
    (SOUND.replace("A,B", ",B"), "column 2 has values but no name"),
    (SOUND.replace("Date,A,B", "Date;A;B"), "line 1: the names are not separated"),
    (SOUND.replace("A,B", "A,A Volume"), "one asset's fields or several assets"),
    (SOUND.replace("A,B", "Last,SMA"), "one asset's fields or several assets"),
    (SOUND.replace("A,B", "Open,Volume"), "no clear column.* field="),
    ("A\n10,5\n11,25\n12,75\n", "line 2: two columns, or one with decimal commas"),
    (SOUND.replace("21,60", '2"1,"60'), "line 5.* not a finite number"),
    ("o,h,l,c\n" + "50,52,49,51\n51,53,49,50\n" * 4, "'h' and 'l' look like .* high and low"),
    ("Date,A,B\n2023-01-11,10.5,20\n", "only one row"),
    ("Name,2023-01-11,2023-01-12,2023-01-13\nA,5,6,7\nB,8,9,10\n", "dates run across"),
    ("Year,Month,A\n2020,11,5.5\n2020,12,6.5\n2021,1,7.5\n", "split over columns"),
    ("date,ticker,close\n2023-01-11,A,5\n2023-01-12,a,6\n", "differ only in case"),
    ("date,ticker,close\n2023-01-11,A,5\n2023-01-11,A,6\n", "line 3.* appears twice"),
    ("<!DOCTYPE html>\n<html><body>Log in</body></html>", "web page"),
    ('{"error": "limit reached", "code": 429}', "JSON"),
    ("", "no rows of numbers"),
    ("Date,A,B\n", "no rows of numbers"),
    (b"\x1f\x8b cut short", "cannot be read as an archive"),
    (b"Rar!", "unpack"),
    (b"PK\x03\x04 cut short", "cannot be read as an archive or a workbook"),
    (b"PAR1 cut short", "cannot be read as Parquet"),
    (b"\x93NUMPY cut short", "cannot be read as a .npy"),
    (b"MATLAB 5.0 cut short", "cannot be read as a MATLAB"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=range(len(REFUSED)))
def test_wrong_file(read, content, message):
    with pytest.raises(ValueError, match=f"mine.csv.*{message}") as refusal:
        read(content)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "cure"),
    [
        (
            dated("01/01/2023", "01/02/2023", "01/03/2023", "01/04/2023"),
            {"date_format": "%d/%m/%Y"},
        ),
        (
            dated("01/01/2023", "01/02/2023", "03/07/2023", "04/12/2023"),
            {"date_format": "%m/%d/%Y"},
        ),
        (dated("2023_11", "2023_12", "2023_13", "2023_14"), {"date_format": "%Y_%j"}),
        (dated(44937, 44938, 44939, 44942).replace("Date", "Tag"), {"date_column": "Tag"}),
        ("A;B\n500;20\n1.000;30\n2.000;15\n1.000;60\n", {"decimal": ","}),
        ("A,B\n0.5,0.8\n1,1.2\n2,0.6\n1,2.4\n", {"kind": "prices"}),
        ("A,B\n1,0.5\n1,-0.5\n-0.5,3\n", {"kind": "returns"}),
        (UNDATED.replace("A,B", "7203,6758"), {"header": True}),
        (UNDATED.replace("A,B", "甲,表、").encode("cp932"), {"encoding": "cp932"}),
        (UNDATED.replace(",", "~"), {"separator": "~"}),
    ],
)
def test_the_cure_offered_works(read, content, cure):
    with pytest.raises(ValueError, match=f"{next(iter(cure))}="):
        read(content)
    np.testing.assert_allclose(read(content, **cure).relatives, RELATIVES)


def test_field_and_assets_choose_columns(read):
    text = SOUND.replace("A,B", "Close,SMA")
    np.testing.assert_allclose(read(text, field="sma").relatives, [[1.5], [0.5], [4]])
    np.testing.assert_allclose(read(text, assets=["SMA", "Close"]).relatives, np.fliplr(RELATIVES))
    with pytest.raises(ValueError, match="no asset C; choose assets= among A, B"):
        read(SOUND, assets=["A", "C"])


@pytest.mark.parametrize(
    ("text", "trimmed", "as_cash"),
    [
        (SOUND.replace("10.5", ""), RELATIVES[1:], [[1, 1.5], [2, 0.5], [0.5, 4]]),
        (SOUND.replace("21,60", "null,60"), RELATIVES[:2], [[2, 1.5], [2, 0.5], [1, 4]]),
    ],
    ids=["late listing", "delisting"],
)
def test_missing_ends(read, text, trimmed, as_cash):
    with pytest.raises(ValueError, match=r"'A' has no value .* 2023-01-1.*missing='trim'"):
        read(text)
    np.testing.assert_allclose(read(text, missing="trim").relatives, trimmed)
    np.testing.assert_allclose(read(text, missing="cash").relatives, as_cash)
    dropped = read(text, missing="drop")
    assert dropped.assets == ["B"]
    np.testing.assert_allclose(dropped.relatives, [[1.5], [0.5], [4]])


def test_a_short_gap_is_bridged_with_a_warning_and_a_long_one_refused(read, caplog):
    market = read(SOUND.replace("21,30", "NaN,30"))
    np.testing.assert_allclose(market.relatives[:, 0], [1, 4, 0.5])
    assert "carried 1 missing price(s) forward in A" in caplog.text
    with pytest.raises(ValueError, match=r"'A' lacks 11 value\(s\) from line 3"):
        read("A,B\n5.5,7\n" + ",7\n" * 11 + "6.5,7\n")


@pytest.mark.parametrize("mark", ["-99.99", "-999", ""])
def test_a_missing_return_is_not_taken_for_a_loss_or_for_zero(read, mark):
    with pytest.raises(ValueError, match=r"'B' lacks 1 value.*missing='cash'"):
        read(f"A,B\n1.5,2\n3,{mark}\n-1,2\n", kind="percent")


def test_relatives_may_be_zero_but_not_all_at_once(read):
    np.testing.assert_array_equal(read("A,B\n1,0\n0,1\n", kind="relatives").relatives, np.eye(2))
    with pytest.raises(ValueError, match="line 3: the relatives are all zero"):
        read("A,B\n1,0\n0,0\n", kind="relatives")
    with pytest.raises(ValueError, match=r"line 2.* more than everything"):
        read("A,B\n-1.5,2\n3,1\n", kind="returns")


@pytest.mark.parametrize(
    ("text", "kind", "warning"),
    [
        (SOUND.replace("42", "4200"), "auto", "first A at 2023-01-13 (a split or a typo?)"),
        (SOUND + "2024-01-16,22,60\n", "auto", "hole of 365 days"),
        (SOUND, "relatives", "is kind='relatives' right?"),
        (SOUND, "percent", "is kind='percent' right?"),
    ],
)
def test_oddities_are_warned_of(read, caplog, text, kind, warning):
    read(text, kind=kind)
    assert warning in caplog.text


def test_long_prices_near_one_need_no_option(read):
    prices = np.exp(np.random.default_rng(0).normal(0, 0.005, (200, 2)).cumsum(axis=0))
    market = read("A,B\n" + "".join(f"{a},{b}\n" for a, b in prices))
    np.testing.assert_array_equal(market.relatives, prices[1:] / prices[:-1])


@pytest.mark.parametrize(
    "option",
    [
        {"kind": "price"},
        {"missing": "skip"},
        {"decimal": ";"},
        {"encoding": "utf-9"},
        {"separator": "tab"},
        {"date_format": "dd/mm/yyyy"},
        {"date_format": "%Q"},
        {"assets": []},
    ],
    ids=str,
)
def test_bad_option(read, option):
    with pytest.raises(ValueError, match=f"^{next(iter(option))}="):
        read(SOUND, **option)


def test_bad_paths_and_folders(tmp_path):
    with pytest.raises(ValueError, match=r"absent\.csv: .*check the path"):
        read_market(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="no price files"):
        read_market(tmp_path)
    (tmp_path / "A.csv").write_text(SOUND)
    with pytest.raises(ValueError, match="one asset per file"):
        read_market(tmp_path)
    (tmp_path / "A.csv").write_text("Close\n5.5\n6.5\n")
    with pytest.raises(ValueError, match="no dates to join"):
        read_market(tmp_path)


def test_pickled_arrays_are_never_loaded(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([[1, None]], dtype=object))
    with pytest.raises(ValueError, match=r"cannot be read as a \.npy"):
        read_market(tmp_path / "objects.npy")


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_CELLS"])
def test_size_limits(read, monkeypatch, limit):
    monkeypatch.setattr(table, limit, 10)
    with pytest.raises(ValueError, match="past the limit of 10"):
        read(SOUND)
