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
