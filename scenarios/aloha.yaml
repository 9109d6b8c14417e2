# yaml-language-server: $schema=schema.json
# How much energy does a sensor spend per delivered message if it sends without listening?
#
# Messages that overlap on the air are all lost. For slotted ALOHA add server.clock=airtime.
# The scenario csma has the same traffic, with sensors that listen first.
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
  count: unlimited # every sensor sends at once, whoever else is sending
  time: airtime
  collisions: true
derived:
  millijoules: (sendWatts * airtime + waitWatts * wait.mean) / (1 - loss)
measures: [loss]
