description: How far each visit fell from its due date, and how many were within their window.
required: [date]
parameters: {population: randomised}
table:
  title: Timing of visits
  topic: conduct
  population: ${population}
  missing: none
  columns: [arms, total]
  rows:
    - variable: ${date} - visit_due
      label: ""
      by: visit
      rows:
        - {label: Visits, show: "{n}"}
        - {label: "Days from due date: median (Q1, Q3)", show: "{median:.0f} ({q1:.0f}, {q3:.0f})"}
        - {label: "Days from due date: min, max", show: "{min:.0f}, {max:.0f}"}
        - {label: Early, variable: "date(${date}) < date(window_opens)"}
        - {label: Within window, variable: "in_window(${date})"}
        - {label: Late, variable: "date(${date}) > date(window_closes)"}
