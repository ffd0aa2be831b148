description: An outcome at each visit in each arm, beside the three contrasts at that visit and averaged over follow-up.
required: [analysis, variable]
table:
  title: "{label:${variable}}"
  analysis: ${analysis}
  columns:
    - {by: arm, show: {n: "{n}", Mean (SD): "{mean} ({sd})"}}
    - {by: contrast, columns: [{label: "Difference ({confidence} CI)"}, {show: {P: "{p}"}}]}
  rows:
    - {variable: "${variable}", by: visit, label: ""}
    - {visit: average, label: Average over follow-up, bold: true}
  footnotes: Means are of observed values. P values are to be compared with 0.0167.
