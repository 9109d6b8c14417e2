import { chromiumPath } from "../scripts/chromium.js";

export { launchChromium } from "../scripts/chromium.js";

/** In CI the tests fail instead. */
export const lacksChromium = chromiumPath === undefined && !process.env.CI;
if (lacksChromium) process.stderr.write("The browser tests are skipped: there is no chromium on the PATH.\n");
