/** Where a customer may fail or be cancelled. In doubt, it may. */
import { streamOf } from "../../../scenario/model/classes.js";
import type { Step, Steps } from "../../../scenario/model/model.js";
import { allSteps, laterSteps, nestedSteps } from "../../../scenario/model/network.js";
import { entriesOf, hasNoTimeout, reachable, reversed, successorsOf } from "../../../scenario/model/network-graph.js";
import type { NetworkSystem } from "../../../scenario/model/system.js";
import { servesAll } from "../traffic/exactness.js";

export class Failures {
  /** The stations that may not serve everybody who tries to enter. */
  readonly losing: ReadonlySet<number>;
  /** The stations at which a visit may be cancelled. */
  readonly cancelling: ReadonlySet<number>;
  /** The stations from which a customer may not get to the end of its route. */
  private readonly failing: ReadonlySet<number>;

  /** The stations in `alsoLosing` are taken to lose customers, whether or not they do. */
  constructor(model: NetworkSystem, alsoLosing: readonly number[] = []) {
    const { paths, stations } = model;
    const withNoPlaceToWait = new Set([
      ...paths.flatMap((path, index) =>
        entriesOf(streamOf(model, index)?.arrivals.process === "finite" ? laterSteps(path) : path),
      ),
      ...stations.flatMap(({ whenFull }) => (whenFull?.type === "overflow" ? whenFull.station : [])),
    ]);
    const all = [...stations.keys()];
    const successors = successorsOf(model);
    const predecessors = reversed(successors);
    this.losing = new Set([...all.filter((i) => !servesAll(stations[i], withNoPlaceToWait.has(i))), ...alsoLosing]);
    const timingOut = all.filter((i) => hasTimeout(stations[i].calls));
    this.failing = reachable([...this.losing, ...timingOut], (i) => predecessors[i]);
    this.cancelling = reachable(entriesOf(allSteps(model).filter((step) => this.cancels(step))), (i) => successors[i]);
  }

  mayFail(steps: Steps = []): boolean {
    return hasTimeout(steps) || entriesOf(steps).some((station) => this.failing.has(station));
  }

  /** Whether the step may end while an attempt or a branch of it is still under way. */
  mayEndEarly(step: Step): boolean {
    if (step.type !== "parallel") return !hasNoTimeout(step);
    return step.need < step.branches.length || this.mayFail([step]);
  }

  cancels(step: Step): boolean {
    return step.type !== "route" && step.cancel === true && this.mayEndEarly(step);
  }
}

function hasTimeout(steps: Steps = []): boolean {
  return !nestedSteps(steps).every(hasNoTimeout);
}
