title: Periodic sensors at a gateway
model: event
unit: ms
parameters:
  sensors: 500
  period: 5.55s # between two reports of one sensor
  handling: 10ms # of one report
arrivals: { process: periodic, sources: sensors, period: period }
server: { time: handling }
measures: [wait.mean, "P(wait>100ms)"]
