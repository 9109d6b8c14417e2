# yaml-language-server: $schema=schema.json
# At what hour do patients wait longest for a doctor, day after day?
#
# Most patients come late in the morning, but the wait is longest around midnight, when few come: the night shift
# inherits the queue of the evening. The figures are made up. Try schedule.values.onDuty.0=3, or consultation=22min.
title: An emergency department by the hour
unit: min
parameters:
  consultation: 25min
schedule:
  step: 1h
  start: "00:00"
  repeat: true
  values:
    patients: [4, 3, 3, 2, 2, 2, 3, 5, 8, 11, 13, 13, 12, 11, 11, 10, 10, 10, 11, 10, 9, 8, 6, 5]
    onDuty: [2, 2, 2, 2, 2, 2, 2, 2, 4, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5, 5, 4, 4, 3, 3]
arrivals:
  process: poisson
  rate: patients / h
  classes: { urgent: 0.2, minor: 0.8 } # highest priority first
stations:
  triage:
    server: { count: 2, time: { dist: triangular, min: 2min, mode: 4min, max: 9min } }
    next: doctors
  doctors:
    queue: { discipline: priority }
    server:
      count: onDuty
      time: { dist: lognormal, mean: consultation, cv: 0.6 }
measures: ["wait[doctors,urgent].mean", "wait[doctors,minor].mean"]
run: { precision: 0.05 }
