description: Red, amber and green criteria. Each is a row with a criterion, which names a statistic and two limits.
required: [criteria]
table:
  title: Progression criteria
  topic: recruitment
  stub: Criterion
  columns:
    - arm: Total
      label: ""
      n: false
      show: {Red: "{red}", Amber: "{amber}", Green: "{green}", Observed: "{value}", Rating: "{rating}"}
  rows: ${criteria}
