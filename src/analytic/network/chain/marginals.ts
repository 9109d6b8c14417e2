/** The laws of a network's counts, from the shares of its states. */
import type { StateShares } from "../../../numerics/markov/truncation.js";
import { PmfSum } from "../../../numerics/pmf/index.js";
import { NONE } from "../../event/markov/phases/state.js";
import type { Layout, Site } from "./layout.js";
import type { PlaceState } from "./place.js";
import type { NetworkState } from "./state.js";
import type { Task } from "./tasks.js";

export const COUNTS = ["system", "queue", "serving"] as const;

/** Of one class, or of all. The counts are summed over the replicas. */
export class Occupancy {
  readonly counts = COUNTS.map(() => new PmfSum());
  /** The mean numbers of customers who have never been in service, and of servers occupied, blocked and under repair. */
  fresh = 0;
  busy = 0;
  blocked = 0;
  down = 0;
}

/** A list by class has one more entry, for all customers. */
export class Marginals {
  readonly stations: readonly (readonly Occupancy[])[];
  /** The end-to-end number, by class of arrival. */
  readonly system: readonly PmfSum[];
  /** Room for the counts of one state: by class, and then in the order of `COUNTS`. */
  private readonly counts: Int32Array;

  constructor(
    private readonly layout: Layout,
    shares: StateShares<NetworkState>,
  ) {
    const byClass = <T>(make: () => T): T[] => Array.from({ length: layout.classes + 1 }, make);
    this.stations = layout.sites.map(() => byClass(() => new Occupancy()));
    this.system = byClass(() => new PmfSum());
    this.counts = new Int32Array(COUNTS.length * (layout.classes + 1));
    shares.forEach((state, share) => {
      this.addCustomers(state, share);
      for (const site of layout.sites) this.addStation(site, state, share);
      if (layout.blocks) this.addBlocked(state, share);
    });
  }

  private addCustomers({ places, joins }: NetworkState, share: number): void {
    const counts = this.counts.fill(0);
    const add = ({ root }: Task, count: number): void => {
      if (root.type !== "customer") return;
      counts[root.class] += count;
      counts[this.layout.classes] += count;
    };
    for (const { groups, customers } of places)
      if (customers > 0) for (const { task, count } of groups) add(task, count);
    for (const task of joins) if (task) add(task, 1);
    for (const [who, sum] of this.system.entries()) sum.addOne(counts[who], share);
  }

  private addStation({ index, replicas }: Site, { places }: NetworkState, share: number): void {
    const counts = this.counts.fill(0);
    for (const place of replicas) this.addReplica(place, places[place], share);
    for (const [who, own] of this.stations[index].entries())
      for (let count = 0; count < COUNTS.length; count++)
        own.counts[count].addOne(counts[COUNTS.length * who + count], share);
  }

  private addReplica(place: number, { station: state }: PlaceState, share: number): void {
    const { places, siteOf, classes } = this.layout;
    const [{ station }, own] = [places[place], this.stations[siteOf[place].index]];
    const occupancy = station.occupancyIn(state);
    for (let at = 0; at < state.entries.length; at++) {
      const [entry, count] = [state.entries[at], state.counts[at]];
      const isWaiting = entry.server === NONE;
      if (!isWaiting && station.servers.phases[entry.server].down) own[classes].down += share * count;
      if (entry.kind === NONE) continue;
      for (const who of [entry.kind, classes]) {
        this.counts[COUNTS.length * who] += count;
        this.counts[COUNTS.length * who + (isWaiting ? 1 : 2)] += count;
        if (!entry.started) own[who].fresh += share * count;
        if (!isWaiting) own[who].busy += share * count * occupancy(entry);
      }
    }
  }

  /** Whoever waits for room blocks the server that it took last. Branches that share that server block it once. */
  private addBlocked({ places, links, joins, parents }: NetworkState, share: number): void {
    const { sites, siteOf, classes } = this.layout;
    const counted = new Set<number>();
    for (const line of sites.flatMap(({ blocks, replicas }) => (blocks ? replicas.map((place) => place + 1) : []))) {
      for (const { task, link, count } of places[line].groups) {
        let hold = task.holds.at(-1);
        for (let join = links[line][link]; !hold && joins[join] && !counted.has(join); join = parents[join]) {
          counted.add(join);
          hold = joins[join]?.holds.at(-1);
        }
        if (hold)
          for (const who of [hold.class, classes])
            this.stations[siteOf[hold.place].index][who].blocked += share * count;
      }
    }
  }
}
