"""A drafted plan loads its data at once."""

import docx
import pandas as pd
import pyreadstat
import pytest

from reportgen import build_report
from reportgen.drafting.draft import draft_plan
from reportgen.errors import DataError
from tests.support import SHARED, load, needs_shared

PEOPLE = """\
Patient ID;Group;Age (years);class;Weight;Entered;Smoker;Surname;Dose
01;Placebo;40;"I: mild";70,5;13/01/2024;no;Ash;0
02;Drug;NA;"II, #worse";1,250;02/03/2024;yes;Bell;10
03;Drug;61;"I: mild";80;04/03/2024;No;Cole;10
"""
VISITS = "patient id,visit,pain\n01,Start,55\n01,End,31\n02,Start,62\n"
HARMS = "Patient ID,term\n01,Rash\n01,Rash\n"


def drafted(folder, paths=None, blinding="unblinded", **choices):
    text = draft_plan(paths or [folder], folder, **choices)
    (folder / "plan.yaml").write_text(text, encoding="utf-8")
    return text, load(folder / "plan.yaml", blinding)


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")


def baseline_rows(data):
    return [row.variable or row.label for row in data.plan.tables["baseline"].rows]


def test_files_are_told_apart_and_their_columns_typed(tmp_path):
    write(tmp_path, people=PEOPLE, visits=VISITS, harms=HARMS)
    text, data = drafted(tmp_path)
    plan = data.plan
    assert {d.file: d.per for d in plan.datasets.values()} == {
        "people.csv": "participant",
        "visits.csv": "visit",
        "harms.csv": "event",
    }
    assert (plan.arms.column, plan.arms.reference, list(plan.visit_labels)) == ("Group", "Placebo", ["Start", "End"])
    assert baseline_rows(data) == ["Age_years", "x_class", "Weight", "Smoker"]
    assert list(data.variable("Weight")) == [70.5, 1.25, 80]
    assert data.variable("Entered")[1] == pd.Timestamp("2024-03-02")
    assert plan.meaning("Dose").reveals_arm
    assert "Ash" not in text


def test_labels_are_carried_into_the_plan(tmp_path):
    frame = pd.DataFrame({"id": [1, 2, 3], "arm": [1, 2, 1], "sex": [1, 1, 1], "bmi": [22.5, 999, 31]})
    values = {"arm": {1: "Splint", 2: "Usual care"}, "sex": {1: "Male", 2: "Female"}, "bmi": {999: "Not known"}}
    labels = {"sex": "Sex: at birth", "bmi": "BMI (kg/m²)"}
    pyreadstat.write_sav(frame, tmp_path / "trial.sav", column_labels=labels, variable_value_labels=values)
    _, data = drafted(tmp_path)
    assert (data.plan.arms.levels, data.plan.arms.reference) == ({"1": "Splint", "2": "Usual care"}, "2")
    assert data.plan.meaning("sex").levels == {"1": "Male", "2": "Female"}
    assert {name: data.plan.meaning(name).label for name in labels} == labels
    assert list(data.variable("bmi").isna()) == [False, True, False]


def test_each_sheet_of_a_workbook_is_a_dataset_and_an_allocation_list_is_kept_apart(tmp_path):
    with pd.ExcelWriter(tmp_path / "trial.xlsx") as book:
        pd.DataFrame({"id": [1, 2], "age": [30, 40]}).to_excel(book, sheet_name="People", index=False)
        pd.DataFrame({"id": [1, 1], "week": [0, 6], "pain": [55, 31]}).to_excel(book, sheet_name="Pain", index=False)
    write(tmp_path, secret="id,arm\n1,A\n2,B\n3,A\n")
    _, data = drafted(tmp_path)
    assert [dataset.sheet for dataset in data.plan.datasets.values()] == ["People", "Pain"]
    assert (data.plan.arms.file, list(data.variable("arm"))) == ("secret.csv", ["A", "B"])


def test_what_would_stop_the_build_is_left_as_a_comment_that_says_why(tmp_path):
    write(tmp_path, people="id,seen,age,note\n1,01/02/2024,30,\n2,03/04/2024,41,\n3,,fifty,\n")
    text, data = drafted(tmp_path, blinding="pooled")
    assert data.columns == {}
    assert 'CHECK: Add "dates: day-first"' in text and "# age:" in text and "# FILL IN" in text


def test_columns_that_cannot_be_told_can_be_named(tmp_path):
    write(tmp_path, people="code,side,age\nk1,L,30\nk2,R,41\n")
    with pytest.raises(DataError, match="Name it with --participant"):
        drafted(tmp_path)
    assert list(drafted(tmp_path, participant="code", arm="side")[1].variable("arm")) == ["L", "R"]


DICTIONARY = """\
Variable / Field Name,Form Name,Field Type,Field Label,"Choices, Calculations, OR Slider Labels",\
Text Validation Type OR Show Slider Number,Text Validation Min,Text Validation Max,Identifier?
record_id,entry,text,Record,,,,,
born,entry,text,Born,,date_dmy,,,y
aid,entry,checkbox,<b>Aids</b> used,"1, Stick, any | -1, None",,,,
rand_group,entry,radio,Group,"1, Surgery | 2, Control",,,,
pain,score,text,Pain,,integer,0,10,
grade,harm,dropdown,Grade,"1, Mild | 2, Severe",,,,
"""
EXPORT = """\
record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,redcap_data_access_group,born,\
aid___1,aid____1,rand_group,entry_complete,pain,score_complete,grade,harm_complete
1,start_arm_1,,,york,1950-01-01,1,0,1,2,5,2,,
1,end_arm_1,,,york,,,,,,3,2,,
1,end_arm_1,harm,1,york,,,,,,,,2,2
2,start_arm_1,,,hull,,0,1,2,2,6,2,,
"""


def test_a_redcap_project_is_drafted_from_its_dictionary(tmp_path):
    write(tmp_path, dictionary=DICTIONARY, export=EXPORT)
    text, data = drafted(tmp_path)
    assert 'aid: {label: Aids used, choices: {1: "Stick, any", -1: None}}' in text
    assert "pain: {label: Pain, range: [0, 10]}" in text and "# born:" in text
    assert [dataset.per for dataset in data.plan.datasets.values()] == ["participant", "visit", "event"]
    assert baseline_rows(data) == ["redcap_data_access_group", "Aids used"]
    assert list(data.variable("pain").fillna(-1)) == [5, 3, 6, -1]
    assert (list(data.variable("arm")), data.plan.arms.reference) == (["1", "2"], "2")


def test_a_redcap_export_is_drafted_without_its_dictionary(tmp_path):
    write(tmp_path, export=EXPORT)
    assert list(drafted(tmp_path)[1].variable("aid___1")) == [True, False]


def test_a_redcap_dictionary_is_drafted_before_any_export(tmp_path):
    write(tmp_path, dictionary=DICTIONARY)
    text = draft_plan([tmp_path], tmp_path)
    assert "No export was given" in text and "column: rand_group" in text


def test_an_export_with_labels_is_refused(tmp_path):
    write(tmp_path, dictionary=DICTIONARY, export="Record,Event Name,Pain\n1,Start,5\n")
    with pytest.raises(DataError, match="raw data"):
        drafted(tmp_path)


@needs_shared
@pytest.mark.parametrize(("project", "size"), [("checkboxes-1", 4), ("longitudinal", 3), ("vignette-repeating", 2)])
def test_real_redcap_projects_load_as_drafted(tmp_path, project, size):
    _, data = drafted(tmp_path, [SHARED / "redcap" / project], "pooled")
    assert len(data.ids) == size and baseline_rows(data)


def test_a_redcap_export_goes_from_a_draft_to_a_word_table(tmp_path):
    write(tmp_path, dictionary=DICTIONARY, export=EXPORT)
    drafted(tmp_path)
    build_report(tmp_path / "plan.yaml", tmp_path / "out", blinding="unblinded")
    tables = docx.Document(tmp_path / "out" / "report.docx").tables
    rows = [[cell.text for cell in row.cells] for table in tables for row in table.rows]
    (stick,) = (row for row in rows if row[0].startswith("Stick, any"))
    assert [cell.split()[0] for cell in stick[1:]] == ["1", "0", "1"]
