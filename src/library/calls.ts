/** In Node a study is led from the calling thread. `calls.browser.ts` hands it to a worker instead. */
export * from "./local-calls.js";
