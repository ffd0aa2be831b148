description: Breaks of the blinding from an event dataset, by such details as who was unblinded and why.
required: [dataset]
parameters: {categories: [], population: randomised}
table:
  title: Unblindings
  topic: conduct
  population: ${population}
  columns:
    - {by: arm, show: &shown {Participants: "{count} ({percent}%)", Unblindings: "{events}"}}
    - {arm: Total, show: *shown}
  rows:
    - {label: Any unblinding, dataset: "${dataset}"}
    - ${categories}
