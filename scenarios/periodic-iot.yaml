# yaml-language-server: $schema=schema.json
# How long do the reports of 500 periodic sensors wait at their gateway, and does a Poisson model overstate it?
#
# Each sensor reports once a period, at a phase of its own: the nD/D/1 queue. The M/D/1 queue is listed as a bound
# beside the exact wait; try sensors=50 period=555 for a wider gap.
title: Periodic sensors at a gateway
model: event
unit: ms
parameters:
  sensors: 500
  period: 5.55s # between two reports of one sensor
  handling: 10ms # the service time of one report
arrivals: { process: periodic, sources: sensors, period: period }
server: { time: handling }
measures: [wait.mean, "P(wait>100ms)"]
