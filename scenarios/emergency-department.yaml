# yaml-language-server: $schema=schema.json
# How many patients leave an emergency department within four hours, and what would another doctor change?
#
# Everybody is triaged, and then sees a doctor in order of urgency. Some go for tests and come back for a review,
# which ranks last. Minor cases may leave unseen. Try doctors=5, or patients=9/h.
title: An emergency department
unit: min
parameters:
  patients: 8/h
  doctors: 4
arrivals:
  process: poisson
  rate: patients
  classes: { urgent: 0.2, minor: 0.8 } # highest priority first
stations:
  triage:
    server: { count: 1, time: { dist: triangular, min: 2min, mode: 4min, max: 9min } }
    next: doctors
  doctors:
    queue:
      discipline: priority
      patience: { minor: { dist: weibull, shape: 2, mean: 3h } }
    server:
      count: doctors
      time:
        urgent: { dist: lognormal, mean: 40min, cv: 0.6 }
        minor: { dist: lognormal, mean: 17min, cv: 0.6 }
        review: { dist: lognormal, mean: 8min, cv: 0.5 }
    becomes: { urgent: { tested: 0.8 }, minor: { tested: 0.3 } }
    next: { tested: tests, default: exit }
  tests:
    server: { count: 3, time: { dist: lognormal, mean: 35min, cv: 0.5 } }
    becomes: { tested: review }
    next: doctors
measures: [P(delay<=4h), "wait[doctors,urgent].p90", "wait[doctors,minor].p90"]
run: { precision: 0.03 }
