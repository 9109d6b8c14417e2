# yaml-language-server: $schema=schema.json
# How many segments should a video player buffer before it resumes after a stall?
#
# Segments arrive a little more slowly than they are played, so the picture must freeze a fifth of the time. A larger
# buffer makes the stalls rarer but longer. Try resume=1 and resume=8. The score is the fitted curve that Tran-Gia and
# Hossfeld (2021) use: 5 is excellent, 1 is bad.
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
measures: [idlePeriod.mean, busyPeriod.mean] # the length of a stall, and the playing time between two stalls
derived:
  stallsPerMinute: 1min / busyPeriod.mean # per minute of video played
  score: 1.5 + 3.5 * exp(-0.19 * 30s / busyPeriod.mean - 0.15 * idlePeriod.mean / 1s)
