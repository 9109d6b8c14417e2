/** The cost of the general solver, the Markov chain of the phases. A solver that is to be asked first states less. */
export const PHASE_CHAIN_COST = 1e9;
/** The least cost of a solution for the mixture of the classes' work, whose delays by class each take an integral. */
export const MIXED_WORK_COST = 1e5;
