datasets:
  participants:
    file: data/participants.csv
    per: participant
    date: randomised_on
    variables:
      randomised_on: {label: Randomised, type: date}
      centre:
        label: Centre
        type: category
        simulate: {shares: {Centre 1: 5, Centre 2: 4, Centre 3: 3, Centre 4: 2}}
      born_on: {type: date, simulate: {before: randomised_on, mean: 68 * 365, sd: 8 * 365}}
      age: {label: Age (years), derive: "whole_years(born_on, randomised_on)", range: [18, 110]}
      sex: {label: Sex, levels: [Male, Female], simulate: {shares: [82, 18]}}
      finger: {label: Finger treated, levels: [Index, Middle, Ring, Little], simulate: {shares: [2, 10, 38, 50]}}
      given_splint:
        label: Treatment received
        levels: {splint: Night splint, none: No splint}
        reveals_arm: true
        simulate: {given: {arm: {splint: [97, 3], none: [2, 98]}}}

  withdrawal_forms:
    file: data/withdrawals.csv
    per: participant
    date: withdrawn_on
    simulate: {missing: 0.8}
    variables:
      withdrawn_on: {type: date, simulate: {between: [20, 1050]}}
      why_withdrawn:
        label: Reason for withdrawal
        levels: [No longer wished to attend, Moved away, Other illness]
        simulate: {shares: [5, 2, 2]}

  measurements:
    file: data/measurements.csv
    per: visit
    date: seen_on
    simulate: {missing: {m0: 0, treated: 0, w2: 0.02, m3: 0.04, m12: 0.05, m36: 0.08}}
    variables:
      seen_on: {label: Date seen, type: date, simulate: {sd: 0 if visit == "treated" else 4}}
      mcp_deficit:
        label: Metacarpophalangeal joint
        range: [-30, 110]
        simulate:
          mean: {m0: 42, treated: 6, w2: 7, m3: 7, m12: 11, m36: 17}
          sd: {m0: 18, treated: 7, w2: 8, m3: 9, m12: 13, m36: 15}
          between: [-15, 100]
          effect: {splint: {treated: 0, w2: 1, m3: 1, m12: 1, m36: 1}}
          step: 5
      pip_deficit:
        label: Proximal interphalangeal joint
        range: [-30, 110]
        simulate:
          mean: {m0: 30, treated: 12, w2: 14, m3: 15, m12: 19, m36: 24}
          sd: {m0: 19, treated: 10, w2: 11, m3: 13, m12: 16, m36: 18}
          between: [-15, 100]
          correlation: 0.7
          step: 5
      dip_deficit:
        label: Distal interphalangeal joint
        range: [-30, 90]
        simulate: {mean: 2, sd: 4, between: [-15, 40], step: 5}
      extension: {label: Total active extension (°), derive: 0 - (mcp_deficit + pip_deficit + dip_deficit)}
      ${joint}_flexion:
        each: [{joint: mcp, mean: 87}, {joint: pip, mean: 94}, {joint: dip, mean: 64}]
        range: [0, 130]
        visits: &assessed [m0, w2, m3, m12, m36]
        simulate: {mean: '${mean} - (4 if visit == "w2" else 0)', sd: 7, step: 5}
      flexion: {label: Total active flexion (°), derive: mcp_flexion + pip_flexion + dip_flexion}
      grip:
        label: Grip strength (kg)
        range: [0, 90]
        visits: *assessed
        simulate: {mean: '(39 if sex == "Male" else 24) - (5 if visit == "w2" else 0)', sd: 8, correlation: 0.85}
      pain:
        label: Pain (0 to 100 mm)
        range: [0, 100]
        visits: *assessed
        simulate: {mean: {m0: 16, w2: 15, m3: 10, m12: 10, m36: 11}, sd: 13, step: 1, missing: 0.02}
      eq5d:
        label: EQ-5D index
        score: {use: eq5d-5l-sweden-2022, items: eq1 to eq5}
        visits: *assessed
        simulate: {mean: {m0: 0.88, w2: 0.89, m3: 0.92, m12: 0.91, m36: 0.9}, sd: 0.11, missing: 0.02}
      uram:
        label: URAM (0 to 45)
        score: {use: uram, items: uram1 to uram9}
        visits: *assessed
        simulate: {mean: {m0: 16, w2: 6, m3: 5, m12: 7, m36: 9}, sd: 7, missing: 0.02, missing_items: 0.01}
      # The SAP does not print the study's own questionnaire. These two ratings stand in for it.
      ${id}_rating:
        each: [{id: function, label: Function of the hand}, {id: appearance, label: Appearance of the hand}]
        label: ${label}
        levels: [Poor, Fair, Good, Very good]
        visits: *assessed
        simulate: {given: {visit: {m0: [4, 4, 2, 0]}}, shares: [1, 3, 8, 7], missing: 0.02}

  events:
    file: data/complications.csv
    per: event
    date: noted_on
    simulate: {rate: 0.45}
    variables:
      noted_on: {label: Noted, type: date}
      day: {label: Days from randomisation, derive: noted_on - randomised_on, decimals: 0}
      complication:
        label: Complication
        levels: [Recurrence, Disturbed sensation, Infection, Flexor tendon injury, Nerve injury, Impaired healing]
        simulate: {given: {period: {Early: [0, 8, 3, 1, 1, 8], Late: [12, 1, 0, 0, 0, 0]}}}
      period: {cut: {of: day, breaks: [180]}, levels: [Early, Late]}
