title: The sessions of a web server
parameters:
  pages: 0.05 # sessions started per slot
  downloads: 0.004
arrivals:
  process: sessions
  types:
    - name: page
      starts: { dist: poisson, mean: pages }
      length: { dist: geometric, shift: 1, mean: 3 } # slots
      bandwidth: { dist: integers, min: 1, max: 3 } # packets per slot
    - name: download
      starts: { dist: poisson, mean: downloads }
      length: { dist: integers, min: 20, max: 60 }
server:
  time: 1
  availability: 0.95
measures: ["sessionDelay[page].mean", "P(sessionDelay[page]>20)", activeSessions.mean]
