description: Participants randomised in each month, at each site if one is given.
required: [date]
parameters: {site: }
table:
  title: Recruitment by month
  topic: recruitment
  stub: Month
  show: "{count}"
  columns:
    - {each: {place: "${site}"}, variable: "${place}", by: level, label: ""}
    - total
  rows:
    - {variable: "month(${date})", by: level, label: ""}
