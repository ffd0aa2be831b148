description: Protocol deviations from an event dataset, as participants and occurrences.
required: [dataset]
parameters: {categories: [], population: randomised}
table:
  title: Protocol deviations
  topic: conduct
  population: ${population}
  columns:
    - {by: arm, show: &shown {Participants: "{count} ({percent}%)", Deviations: "{events}"}}
    - {arm: Total, show: *shown}
  rows:
    - {label: Any deviation, dataset: "${dataset}"}
    - ${categories}
