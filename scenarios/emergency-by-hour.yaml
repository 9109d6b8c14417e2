# yaml-language-server: $schema=schema.json
# What does one more doctor buy an emergency department, and on which shift?
#
# Everybody is triaged and sees a doctor. Some go to X-ray, and then see a doctor again. A more acute patient takes a
# doctor away from a less acute one. The figures are made up. Try xrayShare=0.5, or growth=1.1.
title: An emergency department by the hour, with another doctor
unit: min
parameters:
  growth: 1
  xrayShare: 0.4
  early: 4 # doctors from 08:00 to 16:00
  late: 4 # from 16:00 to 24:00
  night: 2 # from 00:00 to 08:00
schedule:
  step: 1h
  start: "00:00"
  repeat: true
  values:
    patients: [4, 3, 3, 2, 2, 2, 3, 5, 8, 11, 13, 13, 12, 11, 11, 10, 10, 10, 11, 10, 9, 8, 6, 5]
    onDuty: [
      night, night, night, night, night, night, night, night,
      early, early, early, early, early, early, early, early,
      late, late, late, late, late, late, late, late,
      ]
arrivals:
  process: poisson
  rate: growth * patients / h
  classes: { critical: 0.05, urgent: 0.35, minor: 0.6 } # highest priority first
  path: [triage, doctors, { to: [xray, doctors], probability: xrayShare }]
stations:
  triage:
    server: { count: 2, time: { dist: triangular, min: 2min, mode: 4min, max: 12min } }
  doctors:
    queue: { discipline: priority, preempt: resume }
    server:
      count: onDuty
      time: # of each visit
        critical: { dist: triangular, min: 15min, mode: 30min, max: 75min }
        urgent: { dist: triangular, min: 8min, mode: 16min, max: 36min }
        minor: { dist: triangular, min: 4min, mode: 10min, max: 25min }
  xray:
    server: { count: 2, time: { dist: triangular, min: 10min, mode: 15min, max: 35min } }
variants:
  today: {}
  early: { early: 5 }
  late: { late: 5 }
  night: { night: 3 }
baseline: today
measures: [P(delay>4h), "wait[doctors,urgent].mean"]
run: { precision: 0.05 }
