/** Refuses a network that could loop for ever at one instant. */
import { distribution } from "../../../distributions/index.js";
import { mapAll } from "../../error.js";
import { hasCustomers, ofClass, streamOf } from "../../model/classes.js";
import type { Station, Steps, Timing, ToStep } from "../../model/model.js";
import { FAILED, Outcomes, type Summary } from "../../model/outcomes.js";
import { reachOf } from "../../model/reach.js";
import { stationSystems } from "../../model/station-systems.js";
import type { NetworkSystem } from "../../model/system.js";
import { specAt, usesColumns } from "../../model/varying.js";
import type { Entry } from "../entry.js";
import { streamEntry } from "../event-checks.js";
import { canBeFull } from "../inert-keys.js";

/** One that varies is taken at a few values of its variables, since the later ones decide whether time stands still. */
function isAlwaysZero(timing: Timing, most = 100): boolean {
  if (timing.dist !== "varying") return distribution(timing).max === 0;
  const at = (value: number) => specAt(timing, Object.fromEntries(timing.variables.map((name) => [name, value])));
  return distribution(at(most)).max === 0;
}

/** Whether a full station that blocks makes the customer wait or refuses it. `undefined` leaves failures out. */
type Blocking = "waits" | "refused" | undefined;

/** What can become of a customer while no time passes. */
class Instants extends Outcomes<Station> {
  /** The station at which a failure was first found. */
  refuser?: string;
  private readonly network: NetworkSystem;
  private readonly blocking: Blocking;

  constructor(network: NetworkSystem, blocking?: Blocking) {
    super(network);
    this.network = network;
    this.blocking = blocking;
    // A customer who skips by chance takes the step sooner or later, so a success in no time cannot last.
    this.countsSkips = blocking !== undefined;
  }

  protected override visit(own: Summary, index: number): void {
    const { name, server, calls } = this.stations[index];
    if (this.blocking && this.canRefuse(index, own.start)) {
      this.refuser ??= name;
      this.end(own, FAILED);
    }
    const times = [...new Set(server.scheduled?.time ?? [server.time])].map((time) => ofClass<Timing>(time, own.start));
    if (times.every((time) => usesColumns(time) || !isAlwaysZero(time, server.batch?.max))) return;
    if (calls)
      this.follow(own, this.steps(calls, own.start), (end) =>
        end === FAILED ? this.end(own, end) : this.leave(own, index),
      );
    else this.leave(own, index);
  }

  override passesFailure({ backoff, retries }: ToStep): boolean {
    return !backoff || (isAlwaysZero(backoff, 1) && isAlwaysZero(backoff, retries));
  }

  private canRefuse(index: number, classIndex: number): boolean {
    const { queue, whenFull } = this.stations[index];
    const patience = ofClass(queue.patience, classIndex);
    const system = stationSystems(this.network)[index];
    if (patience && isAlwaysZero(patience) && canBeFull(system, 0)) return true;
    if (queue.retry?.probability === 1) return false;
    const refusesWhenFull = !whenFull || (whenFull.type === "block" && this.blocking === "refused");
    return (
      (refusesWhenFull && canBeFull(system)) ||
      ofClass(queue.join ?? 1, classIndex) !== 1 ||
      queue.workLimit !== undefined
    );
  }
}

export function checkInstants(sections: Record<"arrivals" | "stations", Entry>, network: NetworkSystem): void {
  const successes = new Instants(network);
  refuseCircle(sections.stations, network, successes);
  const [first, later] = [new Instants(network, "waits"), new Instants(network, "refused")];
  mapAll(network.paths, (path, index) => {
    const arrivals = streamOf(network, index)?.arrivals;
    if (arrivals?.process !== "finite" || !hasCustomers(network, index) || !isAlwaysZero(arrivals.idle)) return;
    const idle = streamEntry(sections, network, index).child("idle");
    const endsOf = (table: Instants, steps: Steps, start: number): number[] => {
      const { ends } = table.steps(steps, start);
      table.complete();
      return [...ends];
    };
    const failsAfterFirst = ([step, ...rest]: Steps): boolean =>
      endsOf(first, [step], index).some((end) => end !== FAILED && endsOf(later, rest, end).includes(FAILED)) ||
      (step.type === "to" && later.passesFailure(step) && failsAfterFirst(step.steps)) ||
      (step.type === "parallel" && step.branches.filter(failsAfterFirst).length > step.branches.length - step.need);
    const failsLater = failsAfterFirst(path);
    if (endsOf(first, path.slice(0, 1), index).includes(FAILED) || failsLater) {
      idle.fail(
        `is 0, and ${(failsLater ? later : first).refuser} can turn a customer away at once, so a source would try again for ever at one instant`,
        "Give the sources an idle time, give the step retries with a backoff, or let a full station block with queue.whenFull.",
      );
    }
    if (endsOf(successes, path, index).length > 0)
      idle.fail(
        "is 0, and the path can end in no time, so time could stand still",
        "Give the sources an idle time, or the path some work.",
      );
  });
}

function refuseCircle(section: Entry, network: NetworkSystem, table: Instants): void {
  const { classesAt } = reachOf(network);
  const places = new Map(
    classesAt.flatMap((classes, index) =>
      (classes.length > 0 ? classes : [0]).map((own) => [table.station(index, own), index]),
    ),
  );
  table.complete();
  const circle = circleFrom([...places.keys()]);
  if (!circle) return;
  const indices = circle.flatMap((summary) => places.get(summary) ?? []).reverse();
  const names = indices.map((index) => network.stations[index].name);
  const round = [...names.slice(0, 10), ...(names.length > 10 ? ["..."] : []), names[0]].join(" -> ");
  if (indices.length === circle.length)
    section.fail(
      `the overflows form a circle, which a customer could go round for ever: ${round}`,
      "Let one of these stations refuse.",
      [names[0], "queue", "whenFull"],
    );
  section.fail(
    `a customer could go round for ever at one instant: ${round}`,
    "Give one of these stations a server.time above 0, or break the circle.",
    [names[0]],
  );
}

/** A depth-first search along `users`, without recursion. */
function circleFrom(roots: readonly Summary[]): Summary[] | undefined {
  const tried = new Map<Summary, number>();
  const done = new Set<Summary>();
  for (const root of roots) {
    for (const trail = [root]; trail.length > 0; ) {
      const last = trail[trail.length - 1];
      const count = tried.get(last) ?? 0;
      const user = last.users[count];
      tried.set(last, count + 1);
      if (!user) done.add(trail.pop() as Summary);
      else if (!tried.has(user)) trail.push(user);
      else if (!done.has(user)) return trail.slice(trail.indexOf(user));
    }
  }
  return undefined;
}
