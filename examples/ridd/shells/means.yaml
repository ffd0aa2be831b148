description: Appendix 5's layout for numbers, with n, mean and SD in each arm and in total.
required: [rows]
table:
  topic: outcomes
  columns:
    - {by: arm, show: &shown {n: "{n}", Mean: "{mean}", SD: "{sd}"}}
    - {arm: Total, show: *shown}
  rows: ${rows}
