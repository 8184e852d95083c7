"""What columns are called in real downloads."""

import re
import unicodedata


def key(name: str) -> str:
    """A name without case, accents, punctuation, number or unit: '4. Close (USD)' is 'close'."""
    name = re.sub(r"^\d\. |(?<=\w)\s*[(\[].*[)\]]$", "", name)
    name = name.upper().casefold()  # By way of capitals, the Turkish dotless i becomes i.
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name)))


def _keys(words: str) -> tuple[str, ...]:
    return tuple(key(word) for word in words.split())


DATE_NAMES = _keys(
    "date dates datetime timestamp tradedate tradingdate pricedate datadate caldt dlycaldt "
    "observationdate asof asofdate dt datum fecha data tarih дата 日期 日付 "
    "交易日期 날짜 일자 datahora "
    "time day week month quarter year period yyyymm yyyymmdd"
)
DATE_PARTS = _keys("year quarter month week day weekday dayofweek hour time timestamp unix epoch")
COUNTER_NAMES = _keys("index unnamed0 row round step t n no nr id time day week month period")
# The fields of each group, and the ticker columns, are in order of preference.
ADJUSTED_FIELDS = _keys(
    "adjclose adjustedclose closeadj closeadjusted adjusted adjprice adjustedprice adjprc "
    "调整后收盘价 調整後終値 수정종가"
)
PRICE_FIELDS = ADJUSTED_FIELDS + _keys(
    "close closelast closeprice closingprice closing last lastprice pxlast price prc nav settle "
    "schluss schlusskurs zuletzt kurs clôture dernier cierre último chiusura fechamento "
    "zamknięcie slotkoers 收盘 收盘价 終値 收盤 收盤價 종가 закрытие цена kapaniş şimdi ostatnio "
    "stängning slutkurs laatste terakhir dlyprc mthprc"
)
RETURN_FIELDS = _keys(
    "totalreturn ret return returns dlyret mthret dailyreturn dailyreturns monthlyreturn "
    "simplereturn logreturn logreturns logret rendite rendement retorno 收益率"
)
PREVIOUS_FIELDS = _keys(
    "prevclose previousclose preclose priorclose prevcloseprice previouscloseprice "
    "previousclosingprice prevprice previousprice vortag 昨收 昨收价 前收盘 前收盘价 前日終値"
)
# The fields that state a round's move a second time.
MOVE_FIELDS = (
    *RETURN_FIELDS,
    *_keys("pctchange pctchg percentchange changepercent changepct chgpct 涨跌幅 등락률"),
    *PREVIOUS_FIELDS,
    *_keys("change chg 涨跌额 前日比"),
)
TICKER_NAMES = _keys(
    "permno ticker tickers symbol tic asset stock instrument security ric isin cusip code name "
    "company fund variable gvkey sedol wkn 代码 代碼 コード 코드 тикер símbolo código"
)
OTHER_FIELDS = _keys(
    "open high low volume vol openint openinterest dividend dividends "
    "capitalgains adjopen adjhigh adjlow adjvolume openprice highprice lowprice "
    "vwap turnover marketcap bid ask per "
    "eröffnung erster hoch tief volumen ouverture plushaut plusbas apertura máximo mínimo "
    "abertura máxima mínima massimo otwarcie najwyższy najniższy wolumen hoog laag "
    "öppning högst lägst açiliş yüksek düşük hacim pembukaan tertinggi terendah "
    "открытие откр максимум макс минимум мин объём 시가 고가 저가 거래량 始値 高値 安値 出来高 "
    "开盘 开盘价 最高 最高价 最低 最低价 成交量 成交额 開盤 開盤價 最高價 最低價"
)
FIELDS = frozenset(PRICE_FIELDS + MOVE_FIELDS + OTHER_FIELDS + _keys("splits stocksplits"))


def may_name_tickers(name: str) -> bool:
    """Such as 'ts_code' or 'Stock ID'."""
    return key(name) not in FIELDS and key(name).endswith(("id", *TICKER_NAMES))


def names_price(name: str) -> bool:
    """Such as 'NAV', 'Unit Price' or 'NAV per share'."""
    return any(key(word) in PRICE_FIELDS for word in [name, *re.split(r"[\W_]+", name)])


def split_field(name: str) -> tuple[str, str] | None:
    """The field and the asset in a name like 'IBM.Close' or 'Adj Close_IBM', if it has both."""
    if key(name) in FIELDS:
        return None
    splits = []
    for gap in re.finditer(r"[\s_.,:|/-]+", name):
        left, right = (part.strip("()'\" ") for part in (name[: gap.start()], name[gap.end() :]))
        splits += [pair for pair in ((left, right), (right, left)) if key(pair[0]) in FIELDS]
    return max((pair for pair in splits if pair[1]), key=lambda pair: len(pair[0]), default=None)
