/** The cost of the general solver, the Markov chain of the phases. A solver that is to be asked first states less. */
export const PHASE_CHAIN_COST = 1e9;
