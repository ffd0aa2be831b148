import openpyxl
import pytest

from reportgen import build_report
from tests.support import cli
from tests.trial import FILES, small_trial

PLAN = "tables: {t: {title: People, columns: arms, missing: none, rows: [age, site]}}"


def run(folder, name, blinding="unblinded", people=FILES["people"]):
    return build_report(small_trial(folder, PLAN, people=people), folder / name, blinding=blinding).folder


def test_two_runs(tmp_path, capsys):
    old, same = run(tmp_path, "old"), run(tmp_path, "same")
    new = run(tmp_path, "new", people=FILES["people"].replace("70,,South", "73,,West"))
    assert cli("diff", old, same) == 0
    assert cli("diff", old, new, "--out", tmp_path / "diff.xlsx") == 1
    assert "Table 1. People\n  changed: Age, Active, mean: 60 -> 61\n" in capsys.readouterr().out
    rows = list(openpyxl.load_workbook(tmp_path / "diff.xlsx").active.values)
    assert ("changed", "Table 1. People", "Age, Active", "max", 70, 73, 3) in [row[:7] for row in rows]
    assert ("added", "Site, West, Active", "count", None, 1) in [(row[0], *row[2:6]) for row in rows]
    assert cli("diff", new, old) == 1
    assert "missing" in capsys.readouterr().out.splitlines()[-1]


@pytest.mark.parametrize(
    ("value", "options", "status"),
    [
        ("60", ["--partial"], 0),
        ("60", [], 1),
        ("60.01", ["--partial"], 1),
        ("60.01", ["--partial", "--tolerance", "0.001"], 0),
    ],
)
def test_a_validators_file(tmp_path, value, options, status):
    (tmp_path / "mine.csv").write_text(f"source,variable,group,stat,value\nt,age,a,mean,{value}\n")
    assert cli("diff", run(tmp_path, "run"), tmp_path / "mine.csv", *options) == status


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,stat,value\nt,mean,60", "matches several results"),
        ("source,stat,value\nt,mean,sixty", 'row 2: "sixty" is not a number'),
        ("source;stat;value\nt;mean;60", 'no column "source"'),
        ("source,stat,value\nt,*,not repeated", "nothing was checked"),
    ],
)
def test_a_file_that_cannot_be_compared(tmp_path, capsys, text, message):
    (tmp_path / "mine.csv").write_text(text)
    assert cli("diff", run(tmp_path, "run"), tmp_path / "mine.csv") == 2
    assert message in capsys.readouterr().err


def test_closed_results_stay_out_of_an_open_comparison(tmp_path, capsys):
    pooled, closed = run(tmp_path, "pooled", "pooled"), run(tmp_path, "closed")
    (tmp_path / "copy.csv").write_bytes((closed / "results.csv").read_bytes())
    assert cli("diff", pooled, closed, "--out", tmp_path / "diff.xlsx") == 2
    assert cli("diff", pooled, tmp_path / "copy.csv") == 2
    assert cli("diff", closed, run(tmp_path, "coded", "coded")) == 2
    assert cli("diff", closed, closed, "--out", pooled / "diff.xlsx") == 2
    assert capsys.readouterr().out == ""
    assert not list(tmp_path.rglob("diff.xlsx"))
