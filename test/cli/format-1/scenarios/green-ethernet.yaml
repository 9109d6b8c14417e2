title: Energy-Efficient Ethernet at 10 Gb/s
model: event
unit: us
parameters:
  traffic: 0.1 # the share of the line rate
  frame: 1.2us # 1,500 bytes
  frames: 1 # wake when so many wait
  timer: 100us # or when the oldest has waited so long
arrivals: { process: poisson, rate: traffic / frame }
server:
  time: frame
  activation: { n: frames, t: timer, setup: 4.48us, shutdown: 2.88us }
derived:
  power: 1 - 0.9 * asleep # of a link that never sleeps
