# yaml-language-server: $schema=schema.json
# How much longer do jobs take at a machine that breaks down?
#
# The machine wears only while it works, and an interrupted job continues after the repair. Rare long repairs hurt more
# than frequent short ones: uptime=4h repair=12min keeps the share of time down, and shortens the delay.
title: A machine that breaks down
model: event
unit: min
parameters:
  jobs: 4/h
  uptime: 40h # the mean working time between failures
  repair: 2h
arrivals: { process: poisson, rate: jobs }
server:
  time: { dist: erlang, phases: 4, mean: 10min }
  failures:
    after: { dist: exponential, mean: uptime }
    repair: { dist: erlang, phases: 2, mean: repair }
    clock: busy
