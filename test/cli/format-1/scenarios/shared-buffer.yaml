title: A buffer shared by 16 on-off ports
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
