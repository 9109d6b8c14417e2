# yaml-language-server: $schema=schema.json
# How many agents does each half hour of the day need?
#
# `slotq find staffing-day` gives the fewest that answer 80% of the calls within 20 seconds.
# Each half hour is taken as a steady state of its own (Erlang C), as staffing plans usually do.
# staffing-plan lets the queue carry over.
# Try share=0.9, or variants=day.csv for a file of your own with the columns time and calls.
title: Agents for a day of half hours
model: event
parameters:
  calls: 100 # per half hour
  handling: 180s
  agents: 20
  share: 0.8 # the share of the calls that must be answered in time
arrivals: { process: poisson, rate: calls / 30min }
server:
  count: agents
  time: { dist: exponential, mean: handling }
find:
  vary:
    agents: { from: 1, to: 30, step: 1 }
  minimise: agents
  subjectTo: ["answeredWithin(20s) >= share"]
run: { precision: 0.05 } # of the simulation that checks each answer
variants:
  "08:00": { calls: 24 }
  "08:30": { calls: 38 }
  "09:00": { calls: 56 }
  "09:30": { calls: 78 }
  "10:00": { calls: 100 }
  "10:30": { calls: 118 }
  "11:00": { calls: 126 }
  "11:30": { calls: 122 }
  "12:00": { calls: 108 }
  "12:30": { calls: 92 }
  "13:00": { calls: 84 }
  "13:30": { calls: 90 }
  "14:00": { calls: 104 }
  "14:30": { calls: 112 }
  "15:00": { calls: 106 }
  "15:30": { calls: 94 }
  "16:00": { calls: 76 }
  "16:30": { calls: 58 }
  "17:00": { calls: 42 }
  "17:30": { calls: 28 }
