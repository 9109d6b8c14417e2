# yaml-language-server: $schema=../schema.json
# With one contention slot in a frame of 18, does it pay to put the slots of a tree close together?
#
# Van den Broek (2001), Figure 15.4, at 0.75 requests a frame. The distance d is the time that the feedback needs. At this
# load a short one helps every mechanism, and free access is best until d nears 18. Static arrival slots, 54 apart,
# are the slowest: requests wait 26.5 slots for one. They have two resolution slots each, as in the thesis's first
# implementation. Dynamic ones are added here. With `perFrame=1.09`, as in Figure 15.7, free access does best near d = 12.
title: Mean delay of the access mechanisms in a frame
model: contention
parameters:
  perFrame: 0.75 # requests per frame of 18 slots
  d: 6 # slots from one contention slot of a tree to its next
arrivals:
  count: { dist: poisson, mean: perFrame / 18 }
access: { mechanism: gated }
frame: { length: 18, distance: d }
distributions: []
sweep:
  d: [1, 6, 12, 15, 18]
variants:
  gated: {}
  free: { access.mechanism: free }
  static:
    access.mechanism: static
    frame: { length: 54, contention: [0, d, 2 * d], arrival: [0] }
  dynamic: { access.mechanism: dynamic, access.s: 2 }
plot: { x: d, y: delay.mean }
run: { precision: 0.03, budget: 1e7 }
