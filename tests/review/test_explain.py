import os
import re
import shutil
import subprocess

import pytest

from reportgen import build_report
from tests.support import cli
from tests.trial import FILES, small_trial

PLAN = """
    analyses: {main: {method: linear, outcome: "score[6]", adjust: age}}
    tables:
      t:
        title: T
        population: treated
        columns: arms
        rows: [{variable: age, show: "{mean}"}, {label: Change, variable: "score[6] - score[0]", show: "{mean}"}]
      open: {title: Open, columns: arms, rows: [sex]}
    """
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


def explained(capsys, *arguments):
    assert cli("explain", *arguments) == 0
    return dict(re.findall(r"(?m)^(\S.*):\n((?:  .*\n)+)", capsys.readouterr().out))


def test_a_summary(tmp_path, capsys):
    found = explained(
        capsys, small_trial(tmp_path, PLAN), "t", "--row", "change", "--column", "2", "--blinding", "unblinded"
    )
    assert {heading: text.strip() for heading, text in found.items()} == {
        "Cell": "Change | Control: 0.0",
        "Unrounded": "mean = 0",
        "Population": "As planned (received == arm)",
        "Arm": "Control",
        "Derivation": "score from scores.csv",
        "Denominator": "2 with a value",
        "Excluded": "1 with no value of score[6] - score[0]",
        "Left out (1), no value of score[6] - score[0]": "6",
    }


def test_a_models_result(tmp_path, capsys):
    file = small_trial(tmp_path, PLAN, people=FILES["people"].replace("3,a,70", "3,a,"))
    found = explained(capsys, file, "main", "--row", "1", "--column", "difference", "--blinding", "unblinded")
    assert "Linear regression of score at month 6 on arm, adjusted for age" in found["Model"]
    assert found["Left out (1), no value of score[6]"].split() == ["6"]
    assert found["Left out (1), no value of age"].split() == ["3"]


def test_it_obeys_the_blinding(tmp_path, capsys):
    file = small_trial(tmp_path, PLAN + "reports: {r: {blinding: coded}}")
    assert explained(capsys, file, "open")["Columns"].strip() == "1. Total"
    assert cli("explain", file, "t", "--row", "1", "--column", "1") == 2
    assert cli("explain", file, "t", "--blinding", "unblinded") == 2
    assert cli("explain", file, "t", "--blinding", "coded") == 2
    errors = capsys.readouterr().err
    assert all(words in errors for words in ("withheld from a pooled run", "capped at coded", "no such key"))


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_clicking_a_cell_in_a_browser(tmp_path):
    files = {name: re.sub(r"(?m)^( +)(\d)", r"\1secret\2", text) for name, text in FILES.items()}
    page = build_report(small_trial(tmp_path, PLAN, **files), blinding="unblinded").folder / "report.html"
    assert "secret" not in page.read_text("utf-8")
    click = "<script>[...document.querySelectorAll('td')].find((cell) => cell.textContent === '42.0').click()</script>"
    (tmp_path / "clicked.html").write_text(page.read_text("utf-8") + click, "utf-8")
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-sync"]
    flags += ["--disable-component-update", "--disable-quic", f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    done = subprocess.run(
        [BROWSER, *flags, (tmp_path / "clicked.html").as_uri()], capture_output=True, timeout=120, check=True
    )
    dialog = re.search(r"<dialog open.*?</dialog>", done.stdout.decode(), re.DOTALL)[0]
    shown = dict(re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", dialog))
    assert (shown["Unrounded"], shown["Arm"], shown["Excluded"]) == ("mean = 42", "Control", "1 with no value of age")


def test_those_left_out_are_counted_in_the_groups_that_the_model_compares(tmp_path, capsys):
    plan = """
        analyses: {main: {method: linear, outcome: age, groups: received}}
        tables: {t: {title: T, analysis: main, columns: arms, rows: {measure: adjusted_mean, show: "{estimate}"}}}
        """
    # The third participant was allocated to Active and received Control.
    file = small_trial(tmp_path, plan, people=FILES["people"].replace("3,a,70", "3,a,"))
    found = explained(capsys, file, "t", "--row", "1", "--column", "2", "--blinding", "unblinded")
    assert [text.strip() for heading, text in found.items() if heading.startswith("Left out")] == ["3, 6"]
