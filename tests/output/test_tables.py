"""Tables as CSV."""

import numpy as np

from dynpy.output.tables import Table


def test_rows_of_an_array_are_written_as_any_others():
    labels, rows = ["1", "y_gap", "=1", 'a,"b"', ""], np.tile([0.1 + 0.2, -0.0, 1e-300, np.nan, -np.inf], (5, 1))
    text = Table("", list("abcde"), labels, rows).csv()
    assert text == Table("", list("abcde"), labels, rows.tolist()).csv()
    assert text.splitlines()[1] == "1,0.30000000000000004,-0.0,1e-300,nan,-inf"
