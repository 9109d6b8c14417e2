title: An output port with a finite buffer
parameters:
  inputs: 8
  traffic: 0.95 # packets offered per slot
  places: 16 # waiting places; a packet that finds them all taken is lost
arrivals:
  count: { dist: binomial, trials: inputs, mean: traffic }
queue:
  capacity: places
server:
  time: 1
measures: [loss, "P(wait>10)"]
