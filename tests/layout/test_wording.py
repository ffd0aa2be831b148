"""A table says what its numbers are, without the plan's author having to."""

import pytest

from reportgen.errors import PlanError
from tests.support import Shown
from tests.trial import small_trial

ANALYSES = """
    analyses:
      main: {method: linear, outcome: "score[6]"}
      as_planned: {like: main, population: treated}
      smoking: {method: logistic, outcome: smoker}
    """


def table(folder, body, blinding="unblinded"):
    return Shown(small_trial(folder, ANALYSES + f"tables: {{t: {body}}}"), blinding).text("t")


def labels(lines):
    return [line.split(" | ")[0].split("^")[0] for line in lines if " | " in line and not line.startswith(" |")]


def test_one_measure_is_named_in_the_heading(tmp_path):
    lines = table(tmp_path, "{use: effects, with: {analyses: [main, as_planned]}}")
    assert "Difference (95% CI)" in lines[1]
    assert labels(lines) == ["Score at month 6 (All randomised)", "Score at month 6 (As planned)"]


def test_different_measures_are_named_beside_each_analysis(tmp_path):
    lines = table(tmp_path, "{use: effects, with: {analyses: [main, smoking]}}")
    assert "Estimate (95% CI)" in lines[1]
    assert labels(lines) == ["Score at month 6: difference", "Smoker: odds ratio"]
    assert "| 1/2 (50.0%) | 1/3 (33.3%) |" in lines[3]
    assert any(line.startswith("Observed outcomes are given as mean (SD), or the number") for line in lines)


@pytest.mark.parametrize(("title", "notes"), [("Scores", ["Values are those at month 6."]), ("At month 6", [])])
def test_the_visit_of_a_whole_table_is_stated(tmp_path, title, notes):
    lines = table(tmp_path, f"{{title: {title}, visit: 6, columns: arms, rows: {{variable: score, show: '{{mean}}'}}}}")
    assert lines[1:] == ["Score | 7.0 | 12.0", *notes]


def test_an_analysis_without_visits_gets_one_row_among_those_by_visit(tmp_path):
    lines = table(tmp_path, "{title: T, columns: {by: contrast}, rows: {analysis: smoking, rows: {by: visit}}}")
    assert lines[2].startswith("  Overall | 2.00")


def test_an_effect_cannot_stand_beside_another_variable(tmp_path):
    body = "{title: T, analysis: main, columns: [arms, {by: contrast}], rows: {variable: %s, show: '{mean}'}}"
    with pytest.raises(PlanError, match=r'"main" analyses score\[6\], but its result would stand beside age'):
        table(tmp_path, body % "age")
    assert "| −5.0" in table(tmp_path, body % "'score[6] - score[0]'")[1]
