description: Treatment effects alone, for sensitivity analyses.
required: [rows]
table:
  topic: outcomes
  columns:
    show:
      Analysed: "{analysed}"
      Mean difference: "{estimate}"
      "{confidence} CI": "{lower} to {upper}"
      P: "{p}"
  rows: ${rows}
