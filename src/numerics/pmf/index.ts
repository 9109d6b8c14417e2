/**
 * Arithmetic on probability mass functions (pmfs) of non-negative integers, held as arrays. Nothing in this folder
 * subtracts, so small entries keep their relative accuracy.
 */
export * from "./basic.js";
export * from "./convolution.js";
export * from "./shifted-copies.js";
export * from "./sum.js";
export * from "./truncated.js";
export * from "./window.js";
