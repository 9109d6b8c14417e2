import type { CyclePhase } from "../../../scenario/measures/measure.js";
import { Column } from "../../collections/column.js";
import type { StationState } from "../state.js";
import { Watcher } from "../watcher.js";

const PHASES: readonly CyclePhase[] = ["empty", "accumulating", "busy"];

interface Selection {
  readonly class?: number;
  readonly phase?: CyclePhase;
}

/** Notes for each customer the phase of the slot in which it arrived. */
export class ArrivalPhases extends Watcher {
  /** Of the latest slot, as an index. */
  current = 0;

  override held({ waiting, serving }: StationState): void {
    this.current = serving > 0 ? 2 : +(waiting > 0);
  }
}

/** Sorts customers by class and by the phase of their arrival slot, so that a meter finds its recorders in one look. */
export class Groups {
  private readonly classes: number;
  private readonly phases: ArrivalPhases;
  private readonly ofCustomer = new Column();

  constructor(classes: number, phases: ArrivalPhases) {
    this.classes = classes;
    this.phases = phases;
  }

  /** For each group, what `make` gives for those of `selections` that take it in. */
  table<S extends Selection, T>(selections: readonly S[], make: (selection: S) => T): T[][] {
    return Array.from({ length: this.classes }, (_, rank) =>
      PHASES.map((phase) =>
        selections.filter((chosen) => (chosen.class ?? rank) === rank && (chosen.phase ?? phase) === phase).map(make),
      ),
    ).flat();
  }

  /** The group of somebody who arrives now. */
  ofArrival(rank: number): number {
    return rank * PHASES.length + this.phases.current;
  }

  enrol(customer: number, rank: number): void {
    this.ofCustomer.set(customer, this.ofArrival(rank));
  }

  of(customer: number): number {
    return this.ofCustomer.get(customer) | 0;
  }
}
