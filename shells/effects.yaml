description: Several outcomes, one analysis each, with each arm's observed summary and the contrasts.
required: [analyses]
parameters: {measure: , visit: , heading: "{measure} ({confidence} CI)", show: }
table:
  title: Estimated treatment effects
  topic: outcomes
  visit: ${visit}
  columns:
    - {by: arm, show: "${show}"}
    - by: contrast
      measure: ${measure}
      columns:
        - {label: "${heading}"}
        - {show: {P: "{p}"}}
  rows:
    - {by: analysis, only: "${analyses}"}
