title: Patient Evaluation Measure, hand health and overall assessment
source: DISC statistical analysis plan, section 5.1.2
items:
  q1 to q14: {responses: [1, 2, 3, 4, 5, 6, 7]}  # part 2, then part 3
steps:
  hand_health: 11 * mean(q1 to q11, at_least=9)
  overall: q12 + q13 + q14
total:
  range: [0, 100]
  derive: (hand_health + overall - 14) / 84 * 100
