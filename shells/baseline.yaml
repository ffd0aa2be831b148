description: Characteristics by arm, each with the default summary for its type.
required: [variables]
parameters: {population: randomised, columns: [arms, total]}
table:
  title: Baseline characteristics
  topic: baseline
  population: ${population}
  columns: ${columns}
  rows: ${variables}
