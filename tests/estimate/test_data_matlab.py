"""Data in MATLAB scripts and .mat files."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.io import savemat

from dynpy.errors import DataError, DynpyWarning
from dynpy.estimate.datafiles import read_data


def script(folder, text):
    (folder / "d.m").write_text(text)
    return read_data("d", folder, ["y", "c"], write=print)


def saved(folder, **variables):
    savemat(folder / "d.mat", variables)
    return read_data("d", folder, ["y", "c"], write=print)


def test_script_with_rows_columns_and_dates(tmp_path):
    table = script(tmp_path, "FREQ__ = 4; INIT__ = ' 1966Q4';\nraw = [1 2\n3 NaN];\ny = raw(:,2); c = 2*raw(:,1)';")
    assert_array_equal(table.values, [[2, 2], [np.nan, 6]])
    assert table.dates == ("1966Q4", "1967Q1")


def test_mat_file_of_vectors(tmp_path):
    table = saved(tmp_path, y=np.array([[1], [2]], dtype=np.uint8), c=[[0.5, np.nan]], other="text")
    assert_array_equal(table.values, [[1, 0.5], [2, np.nan]])
    assert table.dates is None


def test_saved_dseries(tmp_path):
    names = np.array([["c"], ["y"]], dtype=object)
    table = saved(tmp_path, DATA__=[[1.0, 2], [3, 4]], NAMES__=names, INIT__="1999M12", FREQ__=12)
    assert_array_equal(table.values, [[2, 1], [4, 3]])
    assert table.dates == ("1999M12", "2000M1")


def test_unreadable_first_date_is_told(tmp_path):
    with pytest.warns(DynpyWarning, match="INIT__ is not a date"):
        assert saved(tmp_path, y=1.0, c=2.0, INIT__="spring").dates is None


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"c": [1.0, 2, 3]}, "'c' has 3 values, but 'y' has 2"),
        ({"c": np.eye(2)}, "'c' is 2x2"),
        ({"c": [1, np.inf]}, r"c\(2\) is infinite"),
        ({"c": [1, 2j]}, r"c\(2\) is complex"),
        ({"c": "ab"}, "not an array of numbers"),
        ({"z": 1.0}, "no series 'c'; it has y, z"),
        ({"c": [1.0, 2], "INIT__": "1966Q1", "FREQ__": 12}, "FREQ__ is 12"),
        ({"DATA__": np.eye(2), "NAMES__": np.array(["c"], dtype=object)}, "NAMES__ has 1 names"),
    ],
)
def test_refusals(tmp_path, variables, message):
    with pytest.raises(DataError, match=message):
        saved(tmp_path, y=[1.0, 2.0], **variables)
