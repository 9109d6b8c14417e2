export { memoised } from "../scenario/memoised.js";
