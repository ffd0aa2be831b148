description: Events by categories such as severity, relatedness, outcome and expectedness, out of participants or events.
required: [dataset, categories]
parameters: {unit: participants, where: , population: randomised, columns: [arms, total]}
table:
  title: Adverse events by category
  topic: safety
  population: ${population}
  unit: ${unit}
  footnotes: Numbers and percentages are of ${unit}.
  columns: ${columns}
  rows:
    - where: ${where}
      label: ""
      rows:
        - {label: Any event, dataset: "${dataset}"}
        - ${categories}
