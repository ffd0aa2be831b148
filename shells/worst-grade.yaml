description: Each participant counted once, at their highest grade, overall and within each level of a category.
required: [grade]
parameters: {within: , where: , population: randomised, columns: [arms, total]}
table:
  title: Participants by their worst event
  topic: safety
  population: ${population}
  footnotes: Percentages are of the participants in the column.
  columns: ${columns}
  rows:
    - {label: Any event, where: "${where}", variable: "${grade}", by: level, keep: highest}
    - each: {category: "${within}"}
      where: ${where}
      variable: ${category}
      label: ""
      by: level
      rows: {variable: "${grade}", by: level, keep: highest}
