const half = 0.5;

/**
 * 0, stored as a double. It is the first value of each field that the kernels add fractions to. A field that starts as
 * the integer 0 makes V8 change the layout of its class later, and from then on check that layout at every use.
 */
export const REAL_ZERO = half - half;
