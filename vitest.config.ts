import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { compiledSources } from "./test/compiled-sources.js";
import { V8_FLAGS } from "./test/v8-flags.js";

/** A module that these import sets hooks, which would serve only the first file if the module were loaded once. */
const REDIS = "test/workers/redis/*.test.ts";

export default defineConfig({
  plugins: [compiledSources()],
  test: {
    projects: [
      // These keep no state and leave no mock, so their files can share one load of the sources, which takes seconds.
      { extends: true, test: { name: "shared", include: ["test/**/*.test.ts"], exclude: [REDIS], isolate: false } },
      { extends: true, test: { name: "redis", include: [REDIS] } },
    ],
    // Many tests wait for a command or a server, so one worker more than there are cores keeps the cores busy.
    maxWorkers: Math.min(8, availableParallelism() + 1),
    execArgv: V8_FLAGS,
    // No test is about time: these only end one that hangs, even on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
