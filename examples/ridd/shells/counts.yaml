description: Appendix 5's layout for categories, with n and % in each arm and in total.
required: [rows]
table:
  columns:
    - {by: arm, show: &shown {n: "{count}", "%": "{percent}"}}
    - {arm: Total, show: *shown}
  rows: ${rows}
