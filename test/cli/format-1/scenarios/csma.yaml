title: Carrier sensing with a limit on waiting
model: event
unit: ms
parameters:
  messages: 5/s # from all sensors together
  airtime: 100ms
  places: 3 # sensors that may wait for the channel
  sendWatts: 0.1
  waitWatts: 0.05
arrivals: { process: poisson, rate: messages }
queue: { capacity: places }
server: { time: airtime }
derived:
  millijoules: sendWatts * airtime + waitWatts * wait.mean
measures: ["P(wait>200ms)"]
