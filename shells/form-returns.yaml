description: Forms expected by the cut-off, and those received, at each visit. A form counts once its variable has a value.
required: [forms]
parameters: {expected: window_closes <= cut_off, population: randomised, note: A form is expected once its window has closed.}
table:
  title: Forms expected and received
  topic: conduct
  population: ${population}
  where: ${expected}
  footnotes: ${note}
  columns:
    - {by: arm, show: &shown {Expected: "{denominator}", Received: "{count} ({percent}%)"}}
    - {arm: Total, show: *shown}
  rows:
    - each: {form: "${forms}"}
      label: "{label:${form}}"
      variable: not missing(${form})
      by: visit
