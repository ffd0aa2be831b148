description: How many have an outcome at each visit, and the patterns in which it is missing.
required: [variable]
parameters: {population: randomised}
table:
  title: "{label:${variable}}: missing data"
  topic: conduct
  population: ${population}
  columns: [arms, total]
  rows:
    - {label: Missing at, variable: "missing(${variable})", by: visit}
    - variable: pattern(${variable})
      by: level
      order: frequency
      footnotes: ● observed; ○ missing.
