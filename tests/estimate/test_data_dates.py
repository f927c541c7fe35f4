"""Columns of dates."""

import pytest

from dynpy.errors import DataError, DynpyWarning
from dynpy.estimate.datafiles import read_data

pytestmark = pytest.mark.filterwarnings("error")

QUARTERS = ("1966Q3", "1966Q4", "1967Q1")


def dates(folder, cells, header="date"):
    (folder / "d.csv").write_text(f"{header};y\n" + "".join(f"{cell};1\n" for cell in cells.split("|")))
    return read_data("d.csv", folder, ["y"], write=print).dates


@pytest.mark.parametrize(
    "cells",
    [
        "1966q3|1966q4|1967q1",
        "1966-Q3|1966-Q4|1967-Q1",
        "Q3 1966|Q4 1966|Q1 1967",
        "3Q1966|4Q1966|1Q1967",
        "1966:III|1966:IV|1967:I",
        "1966:3|1966:4|1967:1",
        "1966:03|1966:04|1967:01",
        "1966-07|1966-10|1967-01",
        "1966-07-01|1966-10-01|1967-01-01",
        "1966-09-30 00:00:00|1966-12-31 00:00:00|1967-03-31 00:00:00",
        "7/1/1966|10/1/1966|1/1/1967",
        "01.07.1966|01.10.1966|01.01.1967",
        "Jul 1966|Oct 1966|Jan 1967",
        "1-Jul-1966|1-Oct-1966|1-Jan-1967",
        "July 1, 1966|October 1, 1966|January 1, 1967",
        "1966.5|1966.75|1967",
        "1966,5|1966,75|1967",
        "1966.3|1966.4|1967.1",
        "19663|19664|19671",
        "196603|196604|196701",
        "19660701|19661001|19670101",
        "24289|24381|24473",
    ],
)
def test_spellings_of_quarters(tmp_path, cells):
    assert dates(tmp_path, cells) == QUARTERS


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1999|2000", ("1999Y", "2000Y")),
        ("1Y|2Y", ("1Y", "2Y")),
        ("1999-12-31|2000-12-31", ("1999Y", "2000Y")),
        ("1999S2|2000S1", ("1999H2", "2000H1")),
        ("1999M12|2000M01", ("1999M12", "2000M1")),
        ("1999-12|2000-01", ("1999M12", "2000M1")),
        ("2024-01-05|2024-01-08|2024-01-09", ("2024-01-05", "2024-01-08", "2024-01-09")),
        ("1|2|3", None),
    ],
)
def test_other_frequencies(tmp_path, cells, expected):
    assert dates(tmp_path, cells) == expected


def test_years_and_quarters_in_two_columns(tmp_path):
    assert dates(tmp_path, "1966;3|;4|1967;1", "year;quarter") == QUARTERS


def test_a_guessed_century_is_told(tmp_path):
    with pytest.warns(DynpyWarning, match="two digits"):
        assert dates(tmp_path, "Oct-99|Jan-00") == ("1999Q4", "2000Q1")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("1967Q1|1966Q4|1966Q3", "line 3, column 1: the dates run from newest to oldest"),
        ("1/1/1967|10/1/1966|7/1/1966", "newest to oldest"),
        ("2001|2000|1999", "newest to oldest"),
        ("3|2|1", "newest to oldest"),
        ("1966Q1|1966Q2|1966Q4", "line 4, column 1: the dates have a gap: 1966Q4 follows 1966Q2"),
        ("1966-01-01|1966-04-01|1966-10-01", "gap: 1966Q4 follows 1966Q2"),
        ("1966Q1|1966Q1", "1966Q1 is repeated"),
        ("1966Q2|1966Q1|1966Q3", "out of order"),
        ("1966Q1|1966M4", "another frequency"),
        ("1966Q4|1966Q5", "'1966Q5' is not a date"),
        ("1966Q1||1966Q3", "an empty cell stands where a date is expected"),
        ("01/02/2024|01/03/2024", "could be 2024-01-02 or 2024M2"),
    ],
)
def test_irregular_dates_are_refused(tmp_path, cells, message):
    with pytest.raises(DataError, match=message):
        dates(tmp_path, cells)
