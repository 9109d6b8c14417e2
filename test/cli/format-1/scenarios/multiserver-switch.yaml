title: A multiserver switch output under bursts
parameters:
  channels: 4
  slots: 8 # to send one packet
  traffic: 0.8 # the share of the channels' time that is used
  burst: 10 # mean slots; the silences are half as long again, so a burst takes 40% of the time
arrivals:
  process: modulated
  transitions:
    - [1 - 1 / burst, 1 / burst]
    - [1 / (1.5 * burst), 1 - 1 / (1.5 * burst)]
  counts: [{ dist: geometric, mean: traffic * channels / slots / 0.4 }, 0]
server:
  count: channels
  time: slots
measures: ["P(wait>0)", "P(system>30)"]
