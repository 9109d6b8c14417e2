# yaml-language-server: $schema=schema.json
# How much sooner do real-time packets leave if places are reserved for them, and what does bulk traffic pay?
#
# A real-time packet takes the foremost reserved place in the queue, and reserves a new one at its end.
# More reservations move from first come first served towards strict priority, but bulk packets never starve:
# no more packets overtake one than there are reservations (Feyaerts 2014). Try queue.reservations=1:8:1.
title: Reserved places for real-time traffic
parameters:
  rate: 0.3 # packets per slot, of both classes
arrivals:
  count: { dist: poisson, mean: rate }
  classes: { realtime: 0.25, bulk: 0.75 }
queue: { discipline: reservation, reservations: 4 }
server:
  time: { dist: geometric, shift: 1, mean: 3 }
measures: ["delay[realtime].mean", "delay[bulk].mean", "delay[realtime].p99", "delay[bulk].p99"]
run: { precision: 0.05 }
