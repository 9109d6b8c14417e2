export const TREES = "resolving the trees";
