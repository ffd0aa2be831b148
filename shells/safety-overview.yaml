description: Events, participants with at least one, and events per participant. Each kind is a label with a where.
required: [dataset]
parameters: {kinds: , population: randomised, columns: [arms, total]}
table:
  title: Overview of adverse events
  topic: safety
  population: ${population}
  columns: ${columns}
  rows:
    - label: All events
      dataset: ${dataset}
      show: &shown
        Events: "{events}"
        Participants with at least one: "{count} ({percent}%)"
        Events per participant: "{rate}"
    - {each: "${kinds}", label: "${label}", where: "${where}", dataset: "${dataset}", show: *shown}
    - label: Participants by their number of events
      rows:
        - {each: {times: [0, 1, 2]}, label: "${times}", where: 'count("${dataset}") == ${times}'}
        - {label: 3 or more, where: 'count("${dataset}") >= 3'}
