description: Participants randomised at each site, with the first and latest date.
required: [site, date]
table:
  title: Recruitment by site
  topic: recruitment
  columns:
    - arms
    - total
    - {variable: "${date}", label: Date of randomisation, show: {First: "{min}", Latest: "{max}"}}
  rows:
    - {variable: "${site}", by: level, label: ""}
