# yaml-language-server: $schema=schema.json
# How large must a switch port's buffer be to lose at most one packet in a billion?
#
# `slotq find buffer-size` uses the exact loss probability. A plain simulation would not see one packet lost;
# run.rare=loss checks the answer by importance splitting, which takes longer.
# Try traffic=0.8,0.9,0.95 for an answer at each load, or target=1e-12.
title: The smallest buffer that meets a loss target
parameters:
  inputs: 16
  traffic: 0.9 # packets offered per slot
  places: 32
  target: 1e-9
arrivals:
  count: { dist: binomial, trials: inputs, mean: traffic }
queue:
  capacity: places
server:
  time: 1
find:
  vary:
    places: { from: 1, to: 256, step: 1 }
  minimise: places
  subjectTo: ["loss <= target"]
