title: A radio cell with repeated attempts
model: event
unit: s
parameters:
  subscribers: 100
  channels: 15
  redial: 0.8 # the chance of another attempt after each refusal
arrivals:
  process: finite
  sources: subscribers
  idle: { dist: exponential, mean: 800s } # between the end of one call and the next
queue:
  capacity: 0
  retry:
    probability: redial
    after: { dist: exponential, mean: 6s }
server:
  count: channels
  time: { dist: exponential, mean: 2min }
measures: [blocking, loss, attempts, orbit.mean]
