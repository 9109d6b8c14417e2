# yaml-language-server: $schema=schema.json
# How many agents does each half hour need for two kinds of calls, whose callers hang up?
#
# The file is a synthetic export, with a row for each half hour and skill. One team takes both kinds, and sales first.
# `slotq find staffing-two-kinds` gives the plan. Try share=0.9, or schedule.file=export.csv for a file of your own.
title: A plan for sales and support calls, from an export
model: event
parameters:
  share: 0.8 # the share of each kind that must be answered in time
  salesPatience: 90s
  supportPatience: 4min
  agents: 18 # on the roster
  working: floor(agents * (1 - shrinkage))
schedule: { file: synthetic-calls.csv, splitBy: Skill }
arrivals:
  classes: # highest priority first
    sales: { process: poisson, rate: salesOffered / 30min }
    support: { process: poisson, rate: supportOffered / 30min }
queue:
  discipline: priority
  patience:
    sales: { dist: exponential, mean: salesPatience }
    support: { dist: exponential, mean: supportPatience }
server:
  count: working
  time:
    sales: { dist: lognormal, mean: salesAHT, cv: 0.8 }
    support: { dist: lognormal, mean: supportAHT, cv: 0.8 }
measures: [abandonment]
find:
  vary:
    agents: { from: 2, to: 60, step: 1, each: interval }
  minimise: agents
  subjectTo: ["answeredWithin[sales](20s) >= share", "answeredWithin[support](60s) >= share"]
run: { precision: 0.02, budget: 2e7 }
