title: Trains over a fading wireless line
parameters:
  trains: 0.07 # started per slot
  packets: 4 # mean length of a train
  change: 0.05 # the chance per slot of moving to each neighbouring state
arrivals:
  process: sessions
  types:
    - starts: { dist: poisson, mean: trains }
      length: { dist: geometric, shift: 1, mean: packets }
server:
  time: 1
  availability:
    transitions:
      - [1 - change, change, 0]
      - [change, 1 - 2 * change, change]
      - [0, change, 1 - change]
    up: [1, 0.5, 0] # the chance that a slot works, in each state
measures: ["P(sessionDelay>100)", lineCorrelation]
