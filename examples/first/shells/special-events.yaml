description: Each category of special interest, for the events that meet a condition.
required: [where]
# With `worst: true`, only each participant's most severe event in the category.
parameters: {worst: "false"}
table:
  title: Events of special interest
  topic: safety
  columns: {by: arm, only: [mini, short, long]}
  rows:
    - each:
        - {code: rupture, label: Flexor tendon rupture of primary repair}
        - {code: deformity, label: Fixed flexion deformity}
        - {code: stiffness, label: Stiffness}
        - {code: infection, label: Infection}
      label: ${label}
      bold: true
      rows:
        - label: Events per participant
          rows:
            - each: [{label: "0", test: == 0}, {label: "1", test: == 1}, {label: 2+, test: ">= 2"}]
              label: ${label}
              where: count((${where}) and category == "${code}") ${test}
        - label: ""
          unit: events
          where: >
            (${where}) and category == "${code}" and (not ${worst} or
            record == last(record, by=[coalesce(grade, -1), onset, record], where=(${where}) and category == "${code}"))
          rows:
            - {label: Events summarised below, dataset: harms, show: "{events}"}
            - event_outcome
            - related
            - {label: "AE grading, median (IQR)", variable: grade, show: "{median} ({q1} to {q3})"}
  footnotes: Percentages are of participants for the events per participant, and otherwise of events.
