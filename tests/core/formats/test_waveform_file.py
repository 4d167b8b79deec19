"""Waveform files as spreadsheets, scopes and scripts write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import coaxind as ci
from coaxind.formats.tables.waveform import read_waveform


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read(text, encoding="utf-8", unit=None):
        path = tmp_path_factory.getbasetemp() / "waveform.csv"
        path.write_bytes(text.encode(encoding))
        table = read_waveform(str(path), unit)
        return table.times, table.values

    return read


@pytest.mark.parametrize(
    "text",
    [
        "0,500\n0.002,1500\n",
        '"0","500"\n"0.002","1500"\n',
        '"0","500"\n"0,002","1500"\n',
        "0, 500\r\n2e-3, 1.5E+3\r\n",
        "t;I\n0;500\n0,002;1.500\n",
        "Shot 17, coil PF1\n\nTime (ms),Current (kA),\n0,0.5,\n,,\n2,1.5,\n",
        "time\tcurrent\nµs\tA\n0\t500\n2000\t1500\n",
        "# time [ms] voltage [kV]\n0 0.5\n# the top\n2   1.5\n",
        "time_ms,I_kA\n0,0.5\n2,1.5\n",
        "current [A],time [s]\n500,0\n1500,0.002\n",
        "current,time\n500,0\n1500,0.002\n",
        "time\tV(out)\n0\t500\n0.002\t1500\n",
        "TIME [S],CURRENT [A]\n0,500\n0.002,1500\n",
        "TIME [MS];CURRENT [KA]\n0;0,5\n2;1,5\n",
        "t [ms],I [kA],remark\n0,0.5,start\n2,1.5,\n",
        "A 2 ms ramp\nt [s],I [A]\n0,500\n0.002,1500\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_spelling_gives_the_same_points(read, text, encoding):
    assert read(text, encoding) == ((0, 0.002), (500, 1500))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no rows of numbers"),
        ("time,current\n", "no rows of numbers"),
        ("O,500\n1,1500\n", "Row 1 is not two numbers"),
        ("0ms,500\n1,1500\n", "Row 1 is not two numbers"),
        ("t,I\n0,5\n1,\n2,5\n", "Row 3 is not two numbers"),
        ("t,I\n0,5\n1,nan\n", "Row 3 is not two numbers"),
        ("t,I\n#DIV/0!,5\n1,5\n", "Row 2 holds the error #DIV/0!"),
        ("#N/A,#N/A\n1,5\n", "Row 1 holds the error #N/A"),
        ("0;5\n#####;7\n2;5\n", "Row 2 holds the error #####"),
        ("t,I\n0,5,1\n", "Row 2 is not two numbers"),
        ("0,5,1,5\n", "Row 1 is not two numbers"),
        ("t,U,I\n0,5,1\n1,,2\n", "Row 3 is not two numbers"),
        ("TIME [MS],I [MA]\n0,5\n", 'Row 1 has "MA"'),
        ("t;I\n0;1,500\n", "Row 2, column 2.*could be 1500"),
        ("time [min],I\n0,5\n", 'Row 1 has "min"'),
        ("TIME_MS,I\n0,5\n", 'Row 1 has "MS"'),
        ("time (Ms),I\n0,5\n", 'Row 1 has "Ms"'),
        ("time in milliseconds,I\n0,5\n", 'Row 1 has "milliseconds"'),
        ("All times in ms\nt,I\n0,5\n", 'Row 1 has "ms"'),
        ("t [s],t [ms]\n0,5\n", "which column is the time"),
        ("1,5\n0,5\n", "goes back"),
        ("0," + "1" * 6000, "over the limit"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_unclear_is_refused(read, text, words):
    with pytest.raises(ci.CoaxindError, match=words):
        read(text)


@pytest.mark.parametrize(
    ("text", "unit", "unread"),
    [
        ("t [ms],I [kA],T [K]\n0,0.5,300\n2,1.5,310\n", None, r"T \[K\]"),
        ("t [ms],U [V],I [kA]\n0,7,0.5\n2,8,1.5\n", "A", r"U \[V\]"),
        ("time,current,voltage\n0,7,500\n0.002,8,1500\n", "V", "current"),
        ("sample;Time;CH1;CH2\n;ms;kV;V\n1;0;0,5;3\n2;2;1,5;4\n", None, 'CH2 V", "sample'),
        ("# t[ms] I[kA] n\n0 0.5 1\n2 1.5 2\n", None, "n"),
        ("T [K],I [kA],t [ms]\n300,0.5,0\n310,1.5,2\n", None, r"T \[K\]"),
        ("0 500 1\n0.002 1500 2\n", None, "column 3"),
    ],
)
def test_further_columns_are_named_and_left_out(read, text, unit, unread):
    with pytest.warns(ci.CoaxindWarning, match=f'not from "{unread}"'):
        assert read(text, unit=unit) == ((0, 0.002), (500, 1500))


NUMBERS = st.floats(-1e9, 1e9)


@given(
    st.lists(st.tuples(NUMBERS, NUMBERS), min_size=1, max_size=6).map(sorted),
    st.sampled_from([",.", ";,", ";.", "\t,", " .", " ,"]),
)
def test_any_points_come_back_exactly(read, points, marks):
    rows = [marks[0].join(f"{x:.17e}".replace(".", marks[1]) for x in point) for point in points]
    assert read("\n".join(rows)) == tuple(zip(*points, strict=True))


@given(st.text('0123456789,;. \t\n"#-etms[]A', max_size=40))
def test_any_text_is_read_or_refused_with_a_message(read, text):
    try:
        times, values = read(text)
    except ci.CoaxindError as error:
        assert "waveform.csv: " in str(error)
    else:
        assert len(times) == len(values) > 0
