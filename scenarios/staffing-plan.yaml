# yaml-language-server: $schema=schema.json
# How many agents does each half hour need, when the queue carries over?
#
# `slotq find staffing-plan` gives a plan that answers 80% of the calls within 20 seconds in every half hour.
# Try shrinkage=0.25, share=0.9, or schedule.file=day.csv for a file of your own with the columns time and calls.
title: A plan for a day, with carry-over and shrinkage
model: event
parameters:
  handling: 8min
  shrinkage: 0.3 # the share of the rostered agents who are away from the telephone
  share: 0.8 # the share of the calls that must be answered in time
  agents: 50 # on the roster
  working: floor(agents * (1 - shrinkage))
schedule: { file: staffing-forecast.csv }
arrivals: { process: poisson, rate: calls / 30min }
server:
  count: working
  time: { dist: exponential, mean: handling }
find:
  vary:
    agents: { from: 2, to: 80, step: 1, each: interval }
  minimise: agents
  subjectTo: ["answeredWithin(20s) >= share"]
run: { precision: 0.02 } # of the simulation that checks the plan
