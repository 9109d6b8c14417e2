# yaml-language-server: $schema=schema.json
# How many packets does a buffer lose that 16 bursty ports share?
#
# Each port sends a packet per slot while it is on, and four output channels each take one packet per slot.
# Try places=256, or burst=20. With `queue.capacity=null` the buffer is unlimited: P(queue>32) then shows what it needs.
title: A buffer shared by on-off ports
parameters:
  ports: 16
  channels: 4
  traffic: 0.8 # the share of the channels' capacity that is offered
  burst: 8 # mean slots for which a port stays on
  places: 64
arrivals:
  process: on-off
  sources: ports
  burst: burst
  rate: traffic * channels
queue:
  capacity: places
server:
  count: channels
  time: 1
measures: ["P(queue>32)"]
