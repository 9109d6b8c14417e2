title: ALOHA
model: event
unit: ms
parameters:
  messages: 5/s # from all sensors together
  airtime: 100ms
  sendWatts: 0.1
  waitWatts: 0.05
arrivals: { process: poisson, rate: messages }
server:
  count: unlimited # nobody defers to anybody
  time: airtime
  collisions: true
derived:
  millijoules: (sendWatts * airtime + waitWatts * wait.mean) / (1 - loss)
measures: [loss]
