description: Appendix 5's layout for models, with each arm's n, mean and SD beside the treatment effect.
required: [rows]
parameters: {mean: Mean change, n: true}
table:
  topic: outcomes
  orientation: portrait
  columns:
    - {by: arm, n: "${n}", show: {n: "{n}", "${mean}": "{mean}", SD: "{sd}"}}
    - label: Treatment effect
      show: {Mean difference: "{estimate}", "{confidence} CI": "{lower} to {upper}", P: "{p}"}
  rows: ${rows}
