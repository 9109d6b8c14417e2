# yaml-language-server: $schema=schema.json
# Does a service recover from ten seconds of overload, if its clients time out and retry?
#
# The spike makes every request time out, and each then comes three times. If the server goes on with requests that
# nobody waits for, it stays overloaded after the spike has passed. If it cancels them, it recovers.
# --csv=intervals shows each ten seconds. Try retries=0, or peak=21/s.
title: A traffic spike that sets off a retry storm
unit: s
parameters:
  usual: 12/s
  peak: 35/s
  retries: 2
schedule:
  step: 10s
  values:
    requests: [usual, peak, usual, usual, usual, usual]
arrivals:
  process: poisson
  rate: requests
  path: { to: service, timeout: 1s, retries: retries, backoff: 200ms }
stations:
  service:
    server: { count: 2, time: { dist: gamma, mean: 100ms, cv: 0.5 } }
variants:
  without cancel: { arrivals.path.cancel: false }
  with cancel: { arrivals.path.cancel: true }
measures: [failure]
run: { length: 10 } # passes in each replication
