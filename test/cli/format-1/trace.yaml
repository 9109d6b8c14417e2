model: event
arrivals: { process: trace, file: requests.csv, time: time }
server: { count: 2, time: 20ms + 30ms * tokens }
distributions: []
