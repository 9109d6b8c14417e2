/**
 * The keys of a resume file digest the whole scenario, with its title. A bundled scenario whose title has changed is
 * digested under the title of the first release, so that the resume files of that release still fit.
 */
const RELEASED_TITLES: ReadonlyMap<unknown, string> = new Map([
  ["A contention tree with dynamic arrival slots", "A ternary tree with dynamic arrival slots"],
  ["A contention tree with static arrival slots", "A ternary tree with static arrival slots"],
  ["A contention tree with gated access", "A ternary tree with gated access"],
  ["A contention tree with free access", "A ternary tree with free access"],
  ["The smallest buffer that meets a loss target", "The smallest buffer for a loss of 1e-9"],
  ["The power of an Energy-Efficient Ethernet link", "Energy-Efficient Ethernet at 10 Gb/s"],
  ["Batch size and timeout for a pool of GPUs", "Batch size and timeout for two GPUs"],
  ["The M/M/c queue of Erlang C", "M/M/10 at load 0.9"],
  ["A buffer shared by on-off ports", "A buffer shared by 16 on-off ports"],
  ["A link with Poisson arrivals and geometric service", "One server, Poisson arrivals, geometric service"],
  ["Mean wait of a batch server with finite capacity", "Mean wait of a batch server with limited room"],
  ["Multiserver system content against load, by correlation", "Multiserver content against load, by correlation"],
  ["Tails of the multiserver system content", "Tails of the multiserver content"],
]);

export function withReleasedTitle<Scenario extends Readonly<Record<string, unknown>>>(scenario: Scenario): Scenario {
  const title = RELEASED_TITLES.get(scenario.title);
  return title === undefined ? scenario : { ...scenario, title };
}
