# yaml-language-server: $schema=schema.json
# How much power does Energy-Efficient Ethernet save on a lightly loaded 10 Gb/s link?
#
# An idle link takes 2.88 us to go to sleep and 4.48 us to wake, at full power, and draws a tenth of that asleep.
# Waking for every frame wastes most of the saving. Try frames=10 to gather frames first,
# or traffic=0.05:0.5:0.05 for the whole curve.
title: The power of an Energy-Efficient Ethernet link
model: event
unit: us
parameters:
  traffic: 0.1 # the share of the line rate
  frame: 1.2us # 1,500 bytes
  frames: 1 # wake when this many wait
  timer: 100us # or when the oldest has waited this long
arrivals: { process: poisson, rate: traffic / frame }
server:
  time: frame
  activation: { n: frames, t: timer, setup: 4.48us, shutdown: 2.88us }
derived:
  power: 1 - 0.9 * asleep # as a share of the power of a link that never sleeps
