/** The networks that `npm run bench` times. */

export const exponential = (mean: number): object => ({ dist: "exponential", mean });
const poisson = (rate: number): object => ({ process: "poisson", rate });

/** W5 of baseline-events.c. With `balanced`, the servers of its two pools are replicas with a queue each. */
export function fiveStations(balanced = false): object {
  const pool = (count: number, mean: number, balance: string): object =>
    balanced
      ? { replicas: count, balance, server: { time: exponential(mean) } }
      : { server: { count, time: exponential(mean) } };
  return {
    arrivals: poisson(1),
    stations: {
      s0: { server: { time: exponential(0.7) }, next: "s1" },
      s1: { ...pool(4, 2, "fewest"), next: { s2: 0.5, s3: 0.3, s4: 0.2 } },
      s2: { server: { time: exponential(1) }, next: { s1: 0.5, s4: 0.5 } },
      s3: { ...pool(2, 3.5, "round-robin"), next: { s1: 0.4, s4: 0.6 } },
      s4: { server: { time: exponential(0.8) } },
    },
  };
}

/** Single servers at load 0.7, each of which leads to two others. A customer enters anywhere, and makes five visits. */
export function mesh(count: number): object {
  const names = Array.from({ length: count }, (_, index) => `s${index}`);
  const station = (index: number): object => ({
    server: { time: exponential(1) },
    next: { [names[(index + 1) % count]]: 0.4, [names[(index + count / 2) % count]]: 0.4 },
  });
  return {
    arrivals: { ...poisson((0.7 * count) / 5), path: Object.fromEntries(names.map((name) => [name, 1 / count])) },
    stations: Object.fromEntries(names.map((name, index) => [name, station(index)])),
  };
}

/** Single servers at load 0.9, of which an arrival joins one with the fewest customers. */
export function fewestOf(replicas: number): object {
  return {
    arrivals: poisson(0.9 * replicas),
    stations: { farm: { replicas, balance: "fewest", server: { time: exponential(1) } } },
  };
}

/** A closed line of stations with one to four servers, whose speeds differ by up to a fifth. */
export function closedLine(count: number, sources: number): object {
  const station = (index: number): object => {
    const servers = 1 + (index % 4);
    return {
      server: { count: servers, time: exponential(servers * (1 - (0.2 * index) / count)) },
      next: index + 1 < count ? `s${index + 1}` : "exit",
    };
  };
  return {
    arrivals: { process: "finite", sources, idle: exponential(sources / 2) },
    stations: Object.fromEntries(Array.from({ length: count }, (_, index) => [`s${index}`, station(index)])),
  };
}
