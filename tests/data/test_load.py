"""Joining datasets, the errors that it finds, blinding, and the cut-off."""

import pytest

from reportgen.errors import DataError, PlanError
from tests.support import HEAD, load, read, write_trial

VISITS_HEAD = HEAD + "visits: {column: week, levels: [0, 6]}\n"
PLAN = """
datasets:
  people:
    file: people.csv
    per: participant
    variables:
      age: {range: [18, 99]}
      sex: {levels: [F, M]}
  visits:
    file: visits.csv
    per: visit
    variables:
      pain: {}
"""
PEOPLE = "id,arm,age,sex\nP10,a,40,F\nP2,c,50,M\n"
VISITS = "id,week,pain\nP10,0,1\np2,6,4\nP2,0,3\n"


def test_datasets_are_joined_in_order_of_id(tmp_path):
    data = load(write_trial(tmp_path, PLAN, VISITS_HEAD, people=PEOPLE, visits=VISITS))
    assert (list(data.ids), list(data.variable("arm"))) == (["P2", "P10"], ["c", "a"])
    assert list(data.variable("pain").fillna(-1)) == [3, 4, 1, -1]


def test_every_error_comes_at_once_with_its_rows(tmp_path):
    people = PEOPLE + "P3,a,170,X\nP4,,old,F\nP2,c,51,M\n,a,30,F\n"
    visits = VISITS + "P10,0,1\nP99,0,1\nP3,7,1\nP4,,1\n"
    with pytest.raises(DataError) as caught:
        load(write_trial(tmp_path, PLAN, VISITS_HEAD, people=people, visits=visits))
    assert [str(problem).split(". ")[0] for problem in caught.value.problems] == [
        "people.csv, row 4, column age: 170 is outside the declared range 18 to 99.",
        'people.csv, row 5, column age: "old" is not a number',
        'people.csv, row 4, column sex: "X" is not a declared code',
        "people.csv, row 7, column id: no participant id",
        "people.csv, rows 3, 6: participant P2 is repeated",
        'visits.csv, row 7, column week: "7" is not a declared code',
        "visits.csv, row 8, column week: no visit",
        'visits.csv, row 6: participant "P99" is not in people.csv',
        "visits.csv, rows 2, 5: participant P10 at visit 0 is repeated",
        "people.csv, row 5: no valid allocation for participant P4",
    ]


def test_an_absent_file_or_column_hides_no_other_problem(tmp_path):
    with pytest.raises(DataError, match=r'(?s)no column "sex".*170 is outside.*visits.csv: no such file'):
        load(write_trial(tmp_path, PLAN, VISITS_HEAD, people="id,arm,age\n1,a,170\n"))


def test_an_id_that_lost_its_zeros_is_pointed_out(tmp_path):
    files = {"people": "id,arm,age,sex\n007,a,40,F\n", "visits": "id,week,pain\n7,0,1\n"}
    with pytest.raises(DataError, match='Is it "007"'):
        load(write_trial(tmp_path, PLAN, VISITS_HEAD, **files))


def test_files_with_no_rows_yet_load(tmp_path):
    data = load(write_trial(tmp_path, PLAN, VISITS_HEAD, people="id,arm,age,sex\n", visits="id,week,pain\n"))
    assert (len(data.ids), len(data.variable("pain"))) == (0, 0)


def test_a_separate_allocation_list_may_run_ahead(tmp_path):
    head = VISITS_HEAD.replace("reference: c", "reference: c, file: list.csv")
    plan = write_trial(tmp_path, PLAN, head, people=PEOPLE, visits=VISITS)
    assert "arm" not in load(plan, "pooled").columns
    (tmp_path / "list.csv").write_text("id,arm\nP2,a\nP10,c\nP11,a\n,c\n", encoding="utf-8")
    data = load(plan)
    assert list(data.variable("arm")) == ["a", "c"]
    assert data.warnings == ("list.csv: it allocates 1 participant not in people.csv.",)


def test_levels_from_the_data_that_differ_only_by_case_are_warned_of(tmp_path):
    plan = "datasets: {people: {file: people.csv, per: participant, variables: {site: {type: category}}}}"
    data = load(write_trial(tmp_path, plan, people="id,arm,site\n1,a,York\n2,a,york\n"))
    assert '"York" and "york" are counted apart' in data.warnings[0]


BLIND = """
datasets:
  people:
    file: people.csv
    per: participant
    distinct: true
    variables: {age: {}, dose: {reveals_arm: true}, kit: {type: text, reveals_arm: true}}
  log:
    file: log.csv
    per: screening
    variables: {reason: {type: category}}
"""
LOG = "id,reason,initials\n1,,AB\n,Declined,CD\n,,EF\n2,,GH\nS9,Too young,IJ\n"


@pytest.mark.parametrize(
    "people",
    [
        b"id,arm,age,dose,kit\n1,a,1.250,5,x\n2,c,40,0,y\n",
        b"id,arm,age,dose,kit\n2,a,40,5,x\n1,c,1.250,0,y\n",
        b'id,arm,age,dose,kit\n1,Actve,1.250,"1,5",caf\xe9\n2,,40,lots,a;b;c;d;e;f\n',
        b"id,arm,age,dose,kit\n1,a,1.250,5,x\n1,c,1.250,6,y\n,a,,5,z\n2,c,40,0,y\n",
        b"id,arm,age,arm\n1,a,1.250,a\n2,c,40,c\n",
    ],
)
def test_a_pooled_run_owes_nothing_to_the_withheld_columns(tmp_path, people):
    plan = write_trial(tmp_path, BLIND, people="id,age\n1,1.250\n2,40\n", log=LOG)
    without = load(plan, "pooled")
    (tmp_path / "people.csv").write_bytes(people)
    data = load(plan, "pooled")
    assert (data.fingerprint(), data.warnings) == (without.fingerprint(), ())
    assert set(data.columns) == {"age", "reason"}


def test_a_screening_log_keeps_everyone_in_an_order_of_its_own(tmp_path):
    people = "id,age\n1,30\n2,40\n"
    data = load(write_trial(tmp_path, BLIND, people=people, log=LOG), "pooled")
    assert list(data.event_owners["log"]) == [-1, -1, -1, 0, 1]
    heading, *rows = LOG.splitlines(keepends=True)
    turned = load(write_trial(tmp_path, BLIND, people=people, log=heading + "".join(reversed(rows))), "pooled")
    assert turned.fingerprint() == data.fingerprint()


CUT_HEAD = VISITS_HEAD.replace("name: Test", "name: Test, cut_off: 2024-06-30")
CUT = """
datasets:
  people: {file: people.csv, per: participant, date: entered, variables: {entered: {type: date}}}
  visits: {file: visits.csv, per: visit, date: seen, variables: {seen: {type: date}, pain: {}}}
  harms: {file: harms.csv, per: event, variables: {grade: {}}}
"""


def test_the_cut_off_sets_rows_aside_and_counts_them(tmp_path):
    files = {
        "people": "id,arm,entered\n1,a,2024-01-01\n2,c,2024-06-30 23:59\n3,,2024-07-01\n",
        "visits": "id,week,seen,pain\n1,0,,1\n1,6,2024-07-01,uncleaned\n2,0,2024-06-30,3\n3,0,2024-06-01,9\n",
        "harms": "id,grade\n3,1\n3,2\n1,3\n",
    }
    data = load(write_trial(tmp_path, CUT, CUT_HEAD, **files))
    assert list(data.ids) == ["1", "2"]
    assert list(data.variable("pain").fillna(-1)) == [1, -1, 3, -1]
    assert list(data.variable("grade")) == [3]
    assert [warning.split(": ", 1)[1] for warning in data.warnings] == [
        "set aside 1 participant dated after the cut-off of 2024-06-30.",
        "set aside 1 row of participants randomised after the cut-off.",
        "set aside 1 row dated after the cut-off of 2024-06-30.",
        "kept 1 row with no seen, which may be from after the cut-off.",
        "set aside 2 rows of participants randomised after the cut-off.",
        'the cut-off of 2024-06-30 is not applied to its rows. Add "date: VARIABLE" to the dataset.',
    ]


def test_wide_data_are_cut_visit_by_visit(tmp_path):
    plan = """
    datasets:
      people: {file: people.csv, per: participant, date: entered, variables: {entered: {type: date}}}
      visits:
        file: people.csv
        per: participant
        date: seen
        variables: {seen: {type: date, wide: {0: entered, 6: seen6}}, pain: {wide: {0: pain0, 6: pain6}}}
    """
    people = "id,arm,entered,seen6,pain0,pain6\n1,a,2024-01-01,,1,2\n2,c,2024-06-01,2024-07-13,3,4\n"
    data = load(write_trial(tmp_path, plan, CUT_HEAD, people=people))
    assert list(data.variable("pain").fillna(-1)) == [1, 2, 3, -1]
    assert "set aside 1 visit" in data.warnings[0] and "kept 1 visit" in data.warnings[1]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("date: sen, variables: {seen: {type: date}}", 'not "sen". Did you mean "seen"'),
        ("date: seen, variables: {seen: {type: date, reveals_arm: true}}", "a blind run cannot date rows by it"),
        ("encoding: klingon", 'no encoding "klingon"'),
        ("form: harms", 'needs "per: event"'),
    ],
)
def test_a_wrong_dataset_key_is_a_plan_error(tmp_path, keys, message):
    with pytest.raises(PlanError, match=message):
        read(write_trial(tmp_path, f"datasets: {{people: {{file: p.csv, per: participant, {keys}}}}}"))
