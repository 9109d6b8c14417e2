# yaml-language-server: $schema=../schema.json
# Which downloads gain if a link is shared among them, and does not send one file after another?
#
# Tran-Gia and Hoßfeld (2021), Figure 4.30, at its lowest and highest load. A file's size is the time that it needs alone,
# and the mean of 1 s is our choice. Sharing is faster for every file below the mean size, at any load. Sizes are
# exponential, so no run meets one of them exactly: the curves are solved, and only the overall figures are simulated.
title: Mean download time against file size, under sharing and FIFO
model: event
unit: s
parameters: { load: 0.95, size: 1s }
arrivals: { process: poisson, rate: load / 1s }
server:
  time: { dist: exponential, mean: 1s }
measures: ["delay[work=size].mean"]
distributions: []
sweep:
  load: [0.25, 0.95]
  size: [0.01s, 0.03s, 0.1s, 0.3s, 1s, 3s, 10s, 30s, 100s]
variants:
  sharing: { queue.discipline: sharing }
  fifo: { queue.discipline: fifo }
plot: { x: size, y: "delay[work=size].mean", log: true }
run: { precision: 0.05 }
