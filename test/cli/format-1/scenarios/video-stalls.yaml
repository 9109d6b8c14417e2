title: Stalls of a video player
model: event
parameters:
  download: 0.8/s # segments that arrive
  segment: 1s # mean playing time of a segment
  resume: 3 # segments buffered before playing goes on
arrivals: { process: poisson, rate: download }
server:
  time: { dist: exponential, mean: segment }
  activation: { n: resume }
measures: [idlePeriod.mean, busyPeriod.mean] # a stall, and the playing between two
derived:
  stallsPerMinute: 1min / busyPeriod.mean # of video
  score: 1.5 + 3.5 * exp(-0.19 * 30s / busyPeriod.mean - 0.15 * idlePeriod.mean / 1s)
