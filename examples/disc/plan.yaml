# The DISC statistical analysis plan, version 1.0. README.md maps its sections to these entries.
format: 1
include: [datasets.yaml, participants.yaml, primary.yaml, secondary.yaml, safety.yaml, photography.yaml]

trial:
  name: DISC
  title: Collagenase injection or limited fasciectomy for Dupuytren's contracture
  cut_off: 2024-09-30
  details:
    Statistical analysis plan: Version 1.0, 29 September 2021
    Data: Simulated. These are not the results of the DISC trial.
  simulate:
    size: 710
    recruitment: [2017-08-01, 2021-09-30]
    due: {pre: 0, w2: 14, w6: 42}
    site: site
    until: [withdrawn_on, died_on]

participant: id

arms:
  column: arm
  levels: {collagenase: Collagenase, surgery: Surgery}
  reference: surgery

visits:
  column: visit
  baseline: m0
  levels: {m0: Baseline, pre: Pre-treatment, w2: 2 weeks, w6: 6 weeks, m3: 3 months, m6: 6 months, m12: 12 months, m24: 24 months}
  # Months from treatment. Baseline is drawn at a typical wait.
  times: {m0: -2.5, pre: 0, w2: 0.5, w6: 1.4, m3: 3, m6: 6, m12: 12, m24: 24}
  from: treated_on
  windows:
    m3: {due: 3 months, within: 14 days}
    m6: {due: 6 months, within: 14 days}
    m12: {due: 12 months, within: 91 days}
    m24: {due: 24 months, within: 91 days}

populations:
  analysed: {label: As analysed, where: count(pem_after) > 0}
  not_analysed: {label: Not in the primary analysis, where: count(pem_after) == 0}
  treated: {label: Treated, where: treated}
  stayed: {label: Did not withdraw before treatment, where: not withdrew_untreated}
  substudy: {label: Photography sub-study, where: in_substudy}

reports:
  final:
    template: final
    text:
      summary: >
        The primary outcome is the PEM hand health score, from 0 to 100, where higher is worse. At 12 months the adjusted
        difference, {{ words("{group} minus {versus}") }}, was
        {{ result("{estimate} ({confidence} CI {lower} to {upper})", analysis="primary", visit="m12") }}.
        Collagenase is non-inferior if the upper limit is below 6; see {{ ref("non_inferiority") }}.
    submission: [baseline, pem_estimates, recurrence, complication_odds, flow, pem_means, delta_plot_stayed]
  dmc-open:
    template: dmc-open
    contents: &open [
      recruitment, sites, flow, brief_baseline, forms_due, time_from_treatment, withdrawals,
      harms_overview, serious_by_category,
    ]
  dmc-closed:
    template: dmc-closed
    contents: [
      recruitment, flow, brief_baseline, forms_due, withdrawals, pem_summary, pem_means,
      complication_grades_all, harms_overview, serious_by_category, related_harms, serious_listing,
    ]
  tsc: {template: tsc, contents: *open}
