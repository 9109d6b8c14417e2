/** Phase-type times as linked stages, and the stages that the busy servers are in. */
import type { PhaseType } from "../../../../distributions/distribution.js";

export type Choices<T> = readonly (readonly [choice: T, weight: number])[];

export interface Stage {
  readonly id: number;
  /** The customers that a server in this stage holds. */
  readonly size: number;
  readonly moves: Choices<Stage>;
  /** The rate at which the time ends. */
  readonly exit: number;
}

/** Hands out stages with distinct numbers. */
export class Stages {
  private count = 0;

  /** A stage that never ends by itself. */
  lasting(): Stage {
    return { id: this.count++, size: 0, moves: [], exit: 0 };
  }

  of(phases: PhaseType, size = 0): { all: Stage[]; first: Choices<Stage> } {
    const all = phases.map(({ rate, last }) => ({
      id: this.count++,
      size,
      moves: [] as Choices<Stage>,
      exit: last ? rate : 0,
    }));
    for (const [n, { rate, last }] of phases.entries()) if (!last) all[n].moves = [[all[n + 1], rate]];
    return { all, first: phases.flatMap(({ start }, n): Choices<Stage> => (start > 0 ? [[all[n], start]] : [])) };
  }
}

/** How many servers are in each stage. Equal crews are one object, which remembers its neighbours. */
export class Crew {
  readonly id: number;
  readonly busy: number = 0;
  readonly customers: number = 0;
  private readonly neighbours = new Map<number, Crew>();

  constructor(
    readonly members: Choices<Stage> = [],
    private readonly known = new Map<string, Crew>(),
  ) {
    this.id = known.size;
    known.set(nameOf(members), this);
    for (const [stage, servers] of members) {
      this.busy += servers;
      this.customers += servers * stage.size;
    }
  }

  /** With one server more, or fewer, in `stage`. */
  changed(stage: Stage, by: 1 | -1): Crew {
    let crew = this.neighbours.get(by * (stage.id + 1));
    if (!crew) {
      const servers = (this.members.find(([each]) => each === stage)?.[1] ?? 0) + by;
      const members = this.members.filter(([each]) => each !== stage);
      if (servers > 0) members.push([stage, servers]);
      members.sort(([a], [b]) => a.id - b.id);
      crew = this.known.get(nameOf(members)) ?? new Crew(members, this.known);
      this.neighbours.set(by * (stage.id + 1), crew);
    }
    return crew;
  }
}

function nameOf(members: Choices<Stage>): string {
  return members.map(([stage, servers]) => `${servers}x${stage.id}`).join();
}
