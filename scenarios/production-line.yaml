# yaml-language-server: $schema=schema.json
# How much output does a line of machines lose to blocking, and how many buffer places win it back?
#
# The first machine never lacks material: a pallet returns with a new part as soon as it has left the
# line, and there are more pallets than the machines and buffers hold. A machine whose next buffer is full keeps its
# part, and stands still. Try places=0,1,2,4,8.
title: A production line with blocking
unit: min
parameters:
  places: 2 # between two machines
arrivals: { process: finite, sources: 2 * places + 4 }
stations:
  cut:
    server: { time: { dist: exponential, mean: 50s } }
    next: weld
  weld:
    queue: { capacity: places, whenFull: block }
    server: { time: { dist: erlang, phases: 2, mean: 1min } }
    next: paint
  paint:
    queue: { capacity: places, whenFull: block }
    server: { time: { dist: erlang, phases: 2, mean: 55s } }
derived:
  partsPerHour: 60 * throughput
measures: ["blocked[cut]", "blocked[weld]"]
run: { precision: 0.02 }
