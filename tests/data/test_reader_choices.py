"""Choosing tables, tickers and columns, and following the advice of a refusal."""

import re

import numpy as np
import pytest

from experiments.data import read_market

RELATIVES = [[1.25, 0.75], [0.9, 1.25]]
ROWS = [("2023-01-11", 40, 8), ("2023-01-12", 50, 6), ("2023-01-13", 45, 7.5)]


def wide(header, row="{0},{1},{2}"):
    return "\n".join([header, *(row.format(*cells) for cells in ROWS)]) + "\n"


def long(header, row="{0},{1},{2}", names=("ASH", "ELM")):
    rows = [row.format(c[0], name, c[i]) for c in ROWS for i, name in enumerate(names, 1)]
    return "\n".join([header, *rows]) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "mine.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_market(path, **options)

    return read


COUNTED = "".join(f"{i},{d},{a},{b},5,5\n" for i, (d, a, b) in enumerate(ROWS, 250))
ORDINARY = {
    "mixed units": wide("Date,ASH,ELM\n,USD,EUR"),
    "units, dates unnamed": wide(",ASH,ELM\n,(pence),(yen)"),
    "descriptions": wide("Date,ASH,ELM\nyyyy-mm-dd,Ash Inc,Elm plc"),
    "units, trailing commas": long("Date,Ticker,Close,\n,,EUR,", "{0},{1},{2},"),
    "groups over names": long("Key,,Quote,\nDate,Ticker,Open,Close", "{0},{1},3,{2}"),
    "units when long": long("Date,Ticker,Close,Volume\n,,EUR,lots", "{0},{1},{2},70"),
    "dashes for units": long("Date,Ticker,Close,Volume\n-,-,EUR,-", "{0},{1},{2},70"),
    "one unit when long": long("Date,Ticker,Open,Close\n,,EUR,EUR", "{0},{1},3,{2}"),
    "row numbers": "Price,Date,Close,Close,Volume,Volume\nTicker,,ASH,ELM,ASH,ELM\n" + COUNTED,
    "date over an empty cell": wide("Date,Close,Close\n,ASH,ELM"),
    "two counters": wide(",index,Date,ASH,ELM", "{1},{1},{0},{1},{2}"),
    "Korean": long("날짜,종목코드,시가,종가,거래량", "{0},{1},3,{2},70"),
    "Turkish": long("Tarih,Hisse,Yüksek,KAPANIŞ", "{0},{1},99,{2}"),
    "minus for a mean of bid and ask": long("date,TICKER,PRC").replace(",50", ",-50"),
}


@pytest.mark.parametrize("case", ORDINARY)
def test_ordinary_file(read, case):
    market = read(ORDINARY[case])
    assert market.assets == ["ASH", "ELM"]
    np.testing.assert_allclose(market.relatives, RELATIVES)


@pytest.mark.parametrize(
    ("text", "assets"),
    [
        (wide(",Dec 4,Dec 5"), ["Dec 4", "Dec 5"]),
        (wide("Date,Mar 2025,Jun 2025"), ["Mar 2025", "Jun 2025"]),
        (wide("Date,USD,EUR"), ["USD", "EUR"]),
        (wide("Date,Close,Close\n,USD,EUR"), ["USD", "EUR"]),
        (wide("Date,RET,Return (B)"), ["RET", "Return (B)"]),
        (wide("Date,\x85,\x86"), ["asset_1", "asset_2"]),
        (long("日期,证券代码,收盘价", names=["000012", "600034"]), ["000012", "600034"]),
        (long("date,stock_id,close", names=["17.0", "23.0"]), ["17", "23"]),
    ],
)
def test_names_that_look_like_something_else(read, text, assets):
    market = read(text)
    assert market.assets == assets
    np.testing.assert_allclose(market.relatives, RELATIVES)


@pytest.mark.parametrize(
    "header", ["Data,Otwarcie,Najwyższy,Zamknięcie", "日付,始値,高値,終値", "Дата,Откр.,Макс.,Цена"]
)
def test_localised_fields_of_one_asset(read, header):
    np.testing.assert_allclose(read(wide(header, "{0},{2},99,{1}")).relatives, [[1.25], [0.9]])


@pytest.mark.parametrize(
    "text",
    [
        wide("Date,ASH,BAD,ELM", "{0},{1},#REF!,{2}"),
        wide("ASH,Remark,ELM", "{1}.0,fine,{2}"),
        wide("Date,ASH.Close,ASH.Open,BAD.Volume,ELM.Close", "{0},{1},1?,-1,{2}"),
        long("date,ticker,close") + "2023-01-11,BAD,-3\n2023-01-11,BAD,4\n2023-02-30,bad,oops\n",
    ],
)
def test_a_fault_in_what_was_not_asked_for_does_not_matter(read, text):
    with pytest.raises(ValueError, match=r"mine\.csv"):
        read(text)
    np.testing.assert_allclose(read(text, assets=["ELM", "ASH"]).relatives, np.fliplr(RELATIVES))


@pytest.mark.parametrize("code", ["B", "C", ".A", "-66.0", "-99"])
def test_codes_for_a_missing_return(read, code):
    text = f"date,PERMNO,PRC,RET\n20230131,7,-4,{code}\n20230131,8,5,0.1\n20230228,7,6,0.5\n"
    with pytest.raises(ValueError, match="missing='cash'"):
        read(text, kind="returns")
    np.testing.assert_allclose(
        read(text, kind="returns", missing="cash").relatives, [[1, 1.1], [1.5, 1]]
    )


@pytest.mark.parametrize("text", [wide("Date,ASH,ELM"), long("date,ticker,close")])
@pytest.mark.parametrize("order", [1, -1])
def test_zeros_are_missing_before_a_listing_and_refused_after_it(read, text, order):
    header, *rows = text.splitlines()
    text = "\n".join([header, *rows[::order]])
    with pytest.raises(ValueError, match=r"'0' is a zero price.*missing='cash'"):
        read(text.replace(",40", ",0"))
    market = read(text.replace(",40", ",0"), missing="cash")
    np.testing.assert_allclose(market.relatives, [[1, 0.75], [0.9, 1.25]])
    with pytest.raises(ValueError, match=r"'0\.00' is a zero price"):
        read(text.replace(",7.5", ",0.00"), missing="cash")


@pytest.mark.parametrize("spell", ["{:.12f}", "{:.10%}"])
def test_log_returns(read, spell):
    text = "".join(",".join(map(spell.format, row)) + "\n" for row in np.log(RELATIVES))
    np.testing.assert_allclose(read("ASH,ELM\n" + text, kind="log").relatives, RELATIVES)


def test_log_returns_in_percent_draw_a_warning(read, caplog):
    read("A,B\n1.5,-2.1\n-0.9,0.7\n1.1,2.4\n", kind="log")
    assert "in percent?" in caplog.text


SECTIONS = """Returns, both equal and value weighted, from the 202301 database.

  Value Weighted -- Monthly
,A,B
202211, 1.0, 1.0
202212, 1.5, 1.5

  Equal Weighted -- Monthly
,A,B,C
202211, 2.0, 2.0, 2.0
202212, 2.5, 2.5, 2.5

  Equal Weighted -- Annual
,A,B
2021, 3.0, 3.0
2022, 3.5, 3.5
"""


@pytest.mark.parametrize(
    ("table", "first"),
    [("value weighted", 1.01), ("Equal Weighted -- Monthly", 1.02), ("annual", 1.03), (2, 1.02)],
)
def test_a_table_of_a_text_file_by_title_or_number(read, caplog, table, first):
    market = read(SECTIONS, kind="percent", table=table, assets=["A", "B"])
    np.testing.assert_allclose(market.relatives, [[first] * 2, [first + 0.005] * 2])
    assert not caplog.text


def test_a_table_that_is_not_there_or_not_sound(read):
    for table, problem in [("Daily", "no table"), (4, "no table"), ("Equal", "several tables")]:
        with pytest.raises(ValueError, match=rf"{problem}.* 2 \(Equal Weighted -- Monthly\)"):
            read(SECTIONS, kind="percent", table=table)
    with pytest.raises(ValueError, match=r"line 11: 'oops' is not a row of data"):
        read(SECTIONS.replace("202212, 2.5", "oops\n202212, 2.5"), kind="percent", table=2)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [(["白蜡", "榆树"], "gbk"), (["Ясень", "Вяз"], "cp1251"), (["가나", "다라"], "cp949")],
)
def test_names_in_a_legacy_code_page(read, caplog, names, encoding):
    content = wide(",".join(["Date", *names])).encode(encoding)
    assert read(content, encoding=encoding).assets == names
    read(("Kurse für März\n" + wide("Date,A,B")).encode("cp1252"))
    assert not caplog.text
    read(content)
    assert "pass encoding=" in caplog.text
    with pytest.raises(ValueError, match=r"no asset.*pass encoding="):
        read(content, assets=names)


def test_an_hdf5_matlab_file_is_known_whatever_its_banner_says(read):
    with pytest.raises(ValueError, match="'-v7'"):
        read(b"MATLAB 5.0 MAT-file".ljust(124) + b"\x00\x02IM" + bytes(400))


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (long("date,nr,close", names=["17", "23"]), {"ticker_column": "nr"}),
        (long("date,nr,close", names=["17", "23"]), {"ticker_column": 2}),
        (wide("Dec 4,Dec 5", "{1}.0,{2}"), {"assets": ["Dec 4", "Dec 5"]}),
        (wide("Date,A,B,C,C", "{0},{1},{2},1,1"), {"assets": ["A", "B"]}),
        (wide("Date,A,,B", "{0},{1},1,{2}"), {"assets": ["A", "B"]}),
        (wide("Date,A,Note,B", "{0},{1},see 1,{2}"), {"assets": ["A", "B"]}),
        (wide("Date,A,B,Volume", "{0},{1},{2},7"), {"assets": ["A", "B"]}),
        (wide("Date,A,B,Yield", "{0},{1},{2},7%"), {"assets": ["A", "B"]}),
        (wide("Date;A;B"), {"header": False}),
        (long("date,ticker,close,close", "{0},{1},1,{2}"), {"field": 4}),
        (long("date,ticker,mid,size", "{0},{1},{2},70"), {"field": "mid"}),
        ("A,B\n125%,75%\n90%,125%\n", {"kind": "relatives"}),
    ],
)
def test_the_option_that_a_refusal_names_cures_it(read, text, cure):
    with pytest.raises(ValueError, match=f"{next(iter(cure))}="):
        read(text)
    np.testing.assert_allclose(read(text, **cure).relatives, RELATIVES)


@pytest.mark.parametrize("kind", ["prices", "percent"])
def test_every_policy_that_is_offered_for_gaps_works_and_no_other(read, kind):
    rng = np.random.default_rng(0)
    offers = set()
    for _ in range(12):
        cells = np.where(rng.random((5, 2)) < 0.3, "", "4.5")
        text = "Date,A,B\n" + "".join(f"2023-01-1{i},{a},{b}\n" for i, (a, b) in enumerate(cells))
        refusals = {}
        for policy in ("refuse", "trim", "drop", "cash"):
            try:
                read(text, kind=kind, missing=policy)
            except ValueError as error:
                refusals[policy] = frozenset(re.findall(r"missing='(\w+)'", str(error)))
        for offered in refusals.values():
            assert offered == {"trim", "drop", "cash"} - set(refusals)
            offers.add(offered)
    assert len(offers) > 2


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (long("date,ticker,mid,size", "{0},{1},{2},70"), "field"),
        (wide("Date,Close,,Close", "{0},{1},{2},3"), "field"),
        (wide("Date,ASH,ELM"), "assets"),
        (SECTIONS, "table"),
    ],
)
def test_every_choice_that_is_listed_works(read, text, option):
    with pytest.raises(ValueError, match=f"{option}=") as refusal:
        read(text, **{option: "absent"})
    advice = str(refusal.value).partition("; ")[2]
    choices = re.findall(rf"{option}='?(\w+)", advice) or advice.split(" among ")[1].split(", ")
    assert len(choices) > 1
    for choice in choices:
        assert len(read(text, kind="prices", **{option: choice}).relatives)
