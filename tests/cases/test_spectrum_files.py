"""Spectra in each layout, as spreadsheets, test machines, NumPy and AFGROW write them."""

import pickle

import numpy as np
import pytest
from pytest import approx

from bondline import analytic, cases, validation
from bondline.cases.files.text import files_named
from bondline.validation.storage import store
from bondline.validation.storage.equivalent_stress import write_equivalent_stress

POINTS = (1.0, 0.1, 0.8, 0.2)
CYCLES = ((1.0, 0.1, 1.0), (0.8, 0.2, 40.0))
ONCE_EACH = ((1.0, 0.1, 1.0), (0.8, 0.2, 1.0))


def growth_case(spectrum, sigma_y=100.0):
    return cases.from_dict(
        {
            "kind": "crack-growth",
            "units": "mm-MPa",
            "skin": {"material": {"E": 72000.0, "nu": 0.33}, "thickness": 2.0},
            "growth": {"initial_half_length": 5, "final_half_length": 20, "law": {"type": "paris", "C": 1e-7, "m": 3}},
            "load": {"sigma_y": sigma_y, "spectrum": spectrum},
        }
    )


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def case_of(content, name="data.txt", sigma_y=100.0, **keys):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return growth_case({"file": name, **keys} if keys else name, sigma_y)

    return case_of


@pytest.mark.parametrize(
    "content",
    [
        "Time (min),Peak load\n0,1.0\n0.5,0.1\n1.0,0.8\n1.5,0.2\n",
        "Minute,Peak load\n0,1\n1,0.1\n2,0.8\n3,0.2\n",
        "load,time\n1.0,0\n0.1,1\n0.8,2\n0.2,3\n",
        "t s\n0 1.0\n1 0.1\n2 0.8\n3 0.2\n",
        "# time load\n0.0e+00 1.0e+00\n1.0e+00 1.0e-01\n2.0e+00 8.0e-01\n3.0e+00 2.0e-01\n",
        "# Time (s) Load (-)\n0 1.0\n1 0.1\n2 0.8\n3 0.2\n",
        "Zeit [s];Last\n0,0;1,0\n0,5;0,1\n1,0;0,8\n1,5;0,2\n",
        "Temps\tContrainte\ns\tMPa\n0\t100\n1\t10\n2\t80\n3\t20\n",
        "Время;Нагрузка\n0;1\n1;0,1\n2;0,8\n3;0,2\n",
        ",load\n0,1.0\n1,0.1\n2,0.8\n3,0.2\n",
        ",0\n0,1.0\n1,0.1\n2,0.8\n3,0.2\n",
        '"load"\n"1" 1\n"2" 0.1\n"3" 0.8\n"4" 0.2\n',
        "Point,Stress (MPa)\n1,100\n2,10\n3,80\n4,20\n",
        "Timestamp,Channel 1\n2026-01-05 09:00:00,1\n2026-01-05 09:00:01,0.1\n2026-01-05 09:00:02,0.8\n"
        "2026-01-05 09:00:03,0.2\n",
        "Specimen:,A7\nWidth:,25.0,mm\nRate:,100\n\nTime,Extension,Load\n(s),(mm),(%)\n0,0,100\n1,0,10\n2,0,80\n3,0,20\n",
        "Time,Amplitude\n0,1\n1,0.1\n2,0.8\n3,0.2\n",
        "Last\n1\n0,1\n0,8\n0,2\n",
        "load\n100%\n10%\n80%\n20%\n",
        "Load (%)\n100%\n10%\n80%\n20%\n",
        "Stress 1\n1\n0.1\n0.8\n0.2\n",
        "2024-T3 wing, block 3\n25.12.2026\nload\n1\n0.1\n0.8\n0.2\n",
        "#####\n# Wing\n#####\n1.0D+00\n1.0D-01\n#####\n# Gusts\n#####\n8.0D-01\n2.0D-01\n",
        "# wing spectrum\n1.0 0.1\n0.8 0.2\n",
        "# load sequence\n1.0 0.1\n0.8 0.2\n",
        "# flight 1\n1.0 0.1\n#FLIGHT 2\n0.8 0.2 ## gust\n#0.5 0.4\n",
        "Spectrum of the wing\n1.0 0.1\n0.8 0.2\n",
        "NZMAX,NZMIN\n1.0,0.1\n0.8,0.2\n",
        "max,min\n1.0,0.1\n0.8,0.2\n",
        "Load (max),Load (min)\n1.0,0.1\n0.8,0.2\n",
        "Cycle,Peak,Valley,Remarks\n1,1.0,0.1,take-off #1\n2,0.8,0.2,\n",
        'peak,valley,note\n1.0,0.1,"gust, hard"\n0.8,0.2\n',
        "sep=;\npeak;valley\n1;0,1\n0,8;0,2\n;\n",
        "peak,valley\n\n1,0.1\n0.8,0.2\n".encode("utf-32"),
        '"Peak\n(MPa)","Valley\n(MPa)"\n100,10\n80,20\n',
        "\t\t\n\tpeak\tvalley\n\t1\t0.1\n\t0.8\t0.2\n",
        "| peak | valley |\n|---|---|\n| 1 | 0.1 |\n| 0.8 | 0.2 |\n",
        "1,0 0,1\n0,8 0,2\n",
        "1;0,1;0,8\n0,2;;\n",
    ],
)
def test_turning_points(read, content):
    assert read(content).load.spectrum == approx(POINTS)


@pytest.mark.parametrize(
    "content",
    [
        "max,min,count\n1.0,0.1,1\n0.8,0.2,40\n",
        "N,Smin,Smax\n1,0.1,1.0\n40,0.2,0.8\n",
        "Max Stress (MPa),Min Stress (MPa),No. of cycles\n100,10,1\n80,20,40\n",
        "peak,valley,# cycles\n1.0,0.1,1\n0.8,0.2,40\n",
        "max min n\nMPa MPa -\n100 10 1\n80 20 40\n",
        "Oberspannung;Unterspannung;Lastspiele\nN/mm²;N/mm²;\n100,0;10,0;1\n80,0;20,0;40\n".encode("cp1252"),
        "# range mean count\n0.9 0.55 1.0\n0.6 0.5 40.0\n",
        "# range, mean, count\n# made on 5 May\n0.9 0.55 1.0\n0.6 0.5 40.0\n",
        "Wing lower skin\n# columns: range mean count\n0.9 0.55 1.0\n0.6 0.5 40.0\n",
        "% Count Range Mean Start End\n1 0.9 0.55 1 2\n40 0.6 0.5 3 4\n",
        ",range,mean,count,i_start,i_end\n0,0.9,0.55,1.0,0,1\n1,0.6,0.5,40.0,2,3\n",
        "mean_stress_MPa,stress_amplitude_MPa,cycles\n55,45,1\n50,30,40\n",
        "σm;σa;n\n0,55;0,45;1\n0,5;0,3;40\n",
        "Contrainte moyenne;Amplitude;Nombre de cycles\n0,55;0,45;1\n0,5;0,3;40\n",
        "Smax,R,cycles\n1.0,0.1,1\n0.8,0.25,40\n",
        "Segment,Max,Min,Cycles,Frequency (Hz)\ntaxi,1.0,0.1,1,5\ngust,0.8,0.2,40,5\n",
        "Segment Max Min Cycles\ntaxi 1.0 0.1 1\ngust 0.8 0.2 40\n",
        "max,min,count\n1.0,0.1,1\n0.9,0.1,0\n0.8,0.2,40\n",
        "1 2\n1.0 0.1 1\n0.8 0.2 40\n",
        "1\t1\r\n1.0\t0.1\t1\r\n2\t1\r\n0.8\t0.2\t40\r\n",
    ],
)
def test_counted_cycles(read, content):
    assert np.array(read(content).load.spectrum) == approx(np.array(CYCLES))


@pytest.mark.parametrize(
    "content", ["# mean, amplitude\n0.55,0.45\n0.5,0.3\n", "Amplitude\tMean\n0.45\t0.55\n0.3\t0.5\n"]
)
def test_cycles_with_no_counts_occur_once(read, content):
    assert read(content).load.spectrum == ONCE_EACH


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("peak,valley\n######,0.1\n0.8,0.2\n", "line 2: '######' is not a number"),
        ("peak,valley\n1,0.1\n0.8,###\n", "line 3: '###' is not a number"),
        ("peak,valley\n1,0.1\n####,####\n0.8,0.2\n", "line 3: '####' is not a number"),
        ("1 0.1\n#### 0.2\n0.8 0.2\n", "line 2: '####' is not a number"),
        ("1 0.1\n0.9 ####\n0.8 0.2\n", "line 2: '####' is not a number"),
        ("load\n####\n1\n0.1\n", "line 2: '####' is not a number"),
        ("1\n0.1\n########\n0.2\n", "line 3: '########' is not a number"),
        ("1\n0.1\n0.8\n####", "line 4: '####' is not a number"),
        *((f"Last\n1\n{error}\n0.2\n", "line 3") for error in ("#NV", "#WERT!", "#¡VALOR!", "#Н/Д", "#N/B", "#YOK")),
        ("Last\n#NV\n1\n0.2\n", "line 2: '#NV'"),
        ("peak;valley\n#NV;0,1\n0,8;0,2\n", "line 2: '#NV'"),
        ("peak;valley\n#NV;#NV\n0,8;0,2\n", "line 2: '#NV'"),
        ("peak;valley\n1;0,1\n#UNBEKANNT;0,2\n", "line 3: '#UNBEKANNT'"),
        ("load\nErr:502\n1\n0\n", "line 2: 'Err:502'"),
        ("load\n--------\n1\n********\n0\n", "line 4: '********'"),
        ("1\n#n/a\n0\n", "line 2: '#n/a'"),
        ("max;min;count\n100;10;1\n80;20;12.000\n", "line 3: '12.000' could be 12.000 or 12000"),
        ("0., 1., 1., 0.1, 2., 0.8\n3., 0.2\n", "line 1: every other value rises"),
        ("Wing\n 6 100 0 0 1\n100 10 80 20 60\n0\n", "line 2: its whole numbers"),
        ("1\n-1.#IND\n0\n", "line 2: '-1.#IND'"),
        ("peak,valley\n1.0,\n0.8,0.2\n", "line 2: a cell is empty"),
        ("peak,valley\n1.0,0.1\n0.8,\n", "line 3: a cell is empty"),
        ("peak,valley\n1.0,\n0.8,\n", "line 2: a cell is empty"),
        ("1.0\t0.1\n\t0.2\n0.6\t0.3\n", "line 2: a cell is empty"),
        ("1.0,\n0.8,0.2\n0.6,0.3\n", "line 1: a cell is empty"),
        ('load\n1\n""\n0.2\n', "line 3: a cell is empty"),
        ("peak valley\n1.0\n0.8 0.2\n0.6 0.3\n", "line 2: has 1 values"),
        ("max,min,count\n1,0.1,\n0.8,0.2,4\n", "line 2: a cell is empty"),
        ("max,min,count\n1.0,0.1,1,000\n0.8,0.2,4\n", "line 2: has 4 values"),
        ("max,min,count\n0.1,1,1\n", "line 2: the cycle's maximum is below"),
        ("max,min,count\n1,0.1,-1\n", "line 2: the count is negative"),
        ("step,peak,valley\n1,1,0.1\n2,0.8,0.2\nTotal,1.8,0.3\n", "line 4: 'Total' seems to sum up"),
        ("time,load\n0,1\n2,0.1\n1,0.8\n", "line 4: the time goes back"),
        ("peak,valley\n1,0.1\npeak,valley\n0.8,0.2\n", "line 3: 'valley'"),
        ("1 3\n1.0 0.1 1\n0.8 0.2 40\n", "line 1: declares 3 levels, but 2"),
        ("1 1\n1.0 0.1 1\n0.8 0.2 40\n", "line 3: a sub-spectrum"),
    ],
)
def test_no_value_is_dropped(read, content, message):
    with pytest.raises(cases.CaseError, match=r"load\.spectrum: data\.txt") as caught:
        read(content)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "named", "keys", "spectrum"),
    [
        ("1.0 0.1 1\n0.8 0.2 40\n", "layout", {"layout": "max-min"}, CYCLES),
        ("100 10 1\n80 20 40\n", "layout", {"layout": "max-min", "unit": "MPa"}, CYCLES),
        ("# Rainflow: the mean and the amplitude\n.55 .45\n.5 .3", "layout", {"layout": "mean-amplitude"}, ONCE_EACH),
        ("0 1\n1 0.1\n2 0.8\n3 0.2\n", "columns", {"columns": [2]}, POINTS),
        ("1 0\n0.1 1\n0.8 2\n0.2 3\n", "columns", {"columns": 1}, POINTS),
        ("time,left,right\n0,1,9\n1,0.1,9\n2,0.8,9\n3,0.2,9\n", "columns", {"columns": ["Left"]}, POINTS),
        ("max,min,toistot\n1,0.1,1\n0.8,0.2,40\n", "columns", {"layout": "max-min", "columns": [1, 2, 3]}, CYCLES),
        ("max,min,cycle\n1,0.1,1\n0.8,0.2,40\n", "columns", {"layout": "max-min", "columns": [1, 2, 3]}, CYCLES),
        ("max,min,frequency\n1,0.1,1\n0.8,0.2,40\n", "columns", {"layout": "max-min", "columns": [1, 2, 3]}, CYCLES),
        ("Min,Peak load\n0,1\n1,0.1\n2,0.8\n3,0.2\n", "columns", {"columns": [2]}, POINTS),
        ("# column 1: mean\n# column 2: amplitude\n.55 .45\n.5 .3", "layout", {"layout": "mean-amplitude"}, ONCE_EACH),
        ("range,count\n1,0.1\n0.8,0.2\n", "layout", {"layout": "turning-points"}, POINTS),
        ("Wing\n  4 100 0\n100 10 80 20\n", "first_line = 3", {"first_line": 3, "unit": "%"}, POINTS),
        ("4\n1.0\n0.1\n0.8\n0.2\n", "first_line = 2", {"first_line": 2}, POINTS),
        ("1,0\n0,1\n0,8\n0,2\n", 'decimal = ","', {"decimal": ","}, POINTS),
        ("100,10\n80,20\n", 'separator = ","', {"separator": ",", "unit": "MPa"}, POINTS),
        ("Stress (MPa)\n1\n0.1\n0.8\n0.2\n", 'unit = "fraction"', {"unit": "fraction"}, POINTS),
        ("peak\tvalley\n1,000\t100\n800\t200\n", 'decimal = "."', {"decimal": ".", "unit": "bar"}, POINTS),
        ("Load (kN)\n100\n10\n80\n20\n", "sigma_y", {"unit": "%"}, POINTS),
    ],
)
def test_two_readings_are_refused_with_the_key_that_settles_them(read, content, named, keys, spectrum):
    with pytest.raises(cases.CaseError) as caught:
        read(content)
    assert named in str(caught.value)
    assert np.array(read(content, **keys).load.spectrum) == approx(np.array(spectrum))


def test_a_stated_layout_wins_over_the_headings(read):
    case = read("max,min\n0.55,0.45\n0.5,0.3\n", layout="Mean-Amplitude")
    assert case.load.spectrum == ONCE_EACH


def test_a_column_that_numbers_the_cycles_is_not_their_count(read):
    with pytest.raises(cases.CaseError, match="could hold the count of each cycle, or something else"):
        read("Cycles,Max,Min\n1,1,0.1\n2,0.8,0.2\n3,0.6,0.3\n")


def test_stresses_do_not_depend_on_sigma_y(read):
    for sigma_y in (1.0, 100.0, 250.0):
        assert sigma_y * np.array(read("Stress (MPa)\n100\n10\n", sigma_y=sigma_y).load.spectrum) == approx([100, 10])
    assert read("Stress (ksi)\n14.5038\n0\n").load.spectrum == approx((1, 0), rel=1e-5)


def test_counted_cycles_are_not_counted_again():
    """Rainflow would join the highest peak to the lowest valley. The life is Paris's integral for the given ranges."""
    case = growth_case([[1.0, 0.6, 1000], [0.4, 0.1, 0.5]])
    per_block = 1e-7 * (100 * np.sqrt(np.pi * 1e-3)) ** 3 * (1000 * 0.4**3 + 0.5 * 0.3**3)
    life = analytic.solve(case, "rose")
    assert float(life.life_blocks) == approx(2 * (5**-0.5 - 20**-0.5) / per_block, rel=1e-6)
    assert float(life.life_cycles) == approx(1000.5 * float(life.life_blocks))
    assert cases.from_dict(case.to_dict()) == case


def test_the_equivalent_stresses_repeat_each_counted_cycle(tmp_path):
    case, path = growth_case([[1.0, 0.0, 1], [0.8, 0.2, 2]]), tmp_path / "stresses.csv"
    write_equivalent_stress(case, analytic.solve(case, "rose"), path)
    assert np.loadtxt(path, delimiter=",", skiprows=3)[:, 0] == approx([0, 100, 20, 80, 20, 80])
    halved = growth_case([[1.0, 0.0, 0.5]])
    with pytest.raises(cases.CaseError, match="not whole"):
        write_equivalent_stress(halved, analytic.solve(halved, "rose"), path)


def test_stored_results_say_what_was_understood_without_the_file(read, tmp_path):
    case = read("max,min,count\n1.0,0.1,1\n0.8,0.2,40\n")
    store.save(validation.Result(case, {}, (), {}), tmp_path / "result.nc")
    (tmp_path / "data.txt").unlink()
    stored = validation.load(tmp_path / "result.nc").case
    assert (stored, stored.files_read) == (case, case.files_read)


def test_afgrows_header_brings_in_each_of_its_files(read, tmp_path):
    (tmp_path / "wing01.sub").write_text("1 1\n1.0 0.1 1\n")
    (tmp_path / "WING02.SUB").write_text("2 1\n0.8 0.2 40\n")
    with files_named() as named:
        assert read("Wing\r\nFlight\r\nBLOCKED\r\n2\r\n", "wing.sp3").load.spectrum == CYCLES
    assert {path.name.lower() for path in named} == {"wing.sp3", "wing01.sub", "wing02.sub"}
    with pytest.raises(cases.CaseError, match=r"wing\.sp3: wing03\.sub: cannot be read"):
        read("Wing\nFlight\nCYCLExCYCLE\n3\n", "wing.sp3")


def test_a_case_says_what_it_understood_and_is_the_same_case(read):
    case = read("Smax (MPa),Smin (MPa),N\n100,10,1\n80,20,40\n")
    assert case.files_read == (
        "load.spectrum: data.txt: counted cycles as max-min; max from 'Smax', min from 'Smin', count from 'N'; "
        "in MPa; 2 rows.",
    )
    typed = growth_case([list(row) for row in CYCLES])
    assert (typed.files_read, typed, hash(typed), typed.to_dict()) == ((), case, hash(case), case.to_dict())
    assert pickle.loads(pickle.dumps(case)).files_read == case.files_read
    assert case.replace({"skin.thickness": 3}).files_read == case.files_read
    assert case.replace({"load.spectrum": [0, 1]}).files_read == ()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"layuot": "max-min"}, "spectrum.layuot: unknown key. Did you mean 'layout'"),
        ({"layout": "minmax"}, "spectrum.layout: 'minmax' is not available"),
        ({"layout": "max-min", "columns": [1]}, "spectrum.columns: data.txt: has 1 columns for max-min"),
        ({"columns": ["pek"]}, "has no column 'pek'. Did you mean 'peak'"),
        ({"columns": [1, 1]}, "names one column twice"),
        ({"columns": [1.5]}, "spectrum.columns: is not a list of columns"),
        ({"unit": "mm"}, "spectrum.unit: "),
        ({"decimal": ";"}, "spectrum.decimal: is not a decimal mark"),
        ({"encoding": "klingon"}, "spectrum.encoding: is not known"),
        ({"sheet": "Data"}, "is not a workbook"),
        ({"first_line": 0}, "spectrum.first_line: 0 is not a line's number"),
    ],
)
def test_a_bad_key_is_named(read, keys, message):
    with pytest.raises(cases.CaseError, match=message):
        read("peak,valley\n1,0.1\n", **keys)
