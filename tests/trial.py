"""A six-person trial whose every number can be checked by eye."""

from textwrap import dedent

from tests.support import HEAD, write_trial

DATASETS = """\
visits: {column: visit, baseline: 0, levels: {0: Baseline, 6: Month 6}}
datasets:
  people:
    file: people.csv
    per: participant
    variables:
      age: {label: Age}
      sex: {label: Sex, levels: {f: Female, m: Male}}
      site: {label: Site, type: category}
      smoker: {label: Smoker, type: boolean}
      joined: {type: date}
      received: {label: Received, levels: {a: Active, c: Control}, reveals_arm: true}
      doses: {label: Doses, reveals_arm: true}
  scores:
    file: scores.csv
    per: visit
    variables:
      score: {label: Score}
  harms:
    file: harms.csv
    per: event
    variables:
      system: {label: System, type: category}
      term: {label: Term, type: category}
      grade: {label: Grade, levels: [mild, severe]}
populations:
  treated: {label: As planned, where: received == arm}
"""
FILES = {
    "people": """
        id,arm,age,sex,site,smoker,joined,received,doses
        1,a,50,f,North,1,2025-01-10,a,3
        2,a,60,m,North,0,2025-01-20,a,2
        3,a,70,,South,,2025-03-05,c,0
        4,c,40,f,South,0,2025-03-06,c,0
        5,c,44,f,South,0,2025-03-07,c,0
        6,c,,m,North,1,2025-03-08,c,0
        """,
    "scores": """
        id,visit,score
        1,0,10
        2,0,12
        3,0,14
        4,0,11
        5,0,13
        6,0,15
        1,6,5
        2,6,9
        3,6,7
        4,6,10
        5,6,14
        """,
    "harms": """
        id,system,term,grade
        1,Skin,Rash,mild
        1,Skin,Rash,severe
        1,Skin,Itch,mild
        2,Skin,Rash,mild
        4,Gut,Nausea,mild
        """,
}


def small_trial(folder, plan, head=HEAD, **files):
    return write_trial(folder, DATASETS + dedent(plan).lstrip("\n"), head, **FILES | files)
