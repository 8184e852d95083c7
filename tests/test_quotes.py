"""Every stored number that a page quotes is the stored one."""

import math

import pytest

from docs import quotes


@pytest.mark.parametrize("page", quotes.pages(), ids=lambda page: page.name)
def test_a_page_quotes_what_is_stored(page):
    text = page.read_text("utf-8")
    assert text.count("<!--=") == len(quotes.QUOTE.findall(text)) == text.count("<!--/-->")
    assert quotes.refreshed(text) == text, "run: python -m docs.quotes"


def test_a_wrong_quote_is_put_right():
    assert quotes.refreshed("It is <!--=2000/3-->1<!--/-->.") == "It is <!--=2000/3-->667<!--/-->."


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (6.3249, "6.32"),
        (99.97, "100"),
        (64164.2, "64,164"),
        (2.44e9, "2.4e9"),
        (math.inf, "ruined"),
    ],
)
def test_a_number_keeps_three_digits_or_its_whole_part(value, text):
    assert quotes.n(value) == text
