/** The costs that two event solvers must agree on. The others state theirs, as a rough count of operations. */
export const COSTS = {
  /** The Markov chain of the phases is the general method, so it is asked after the special ones. */
  phaseChain: 1e9,
  /** For a method that covers some of the same models, and is to be asked just before or just after that chain. */
  beforePhaseChain: 5e8,
  afterPhaseChain: 2e9,
} as const;
