/**
 * Makes `npm install --global GIT_URL` work before npm 12 (https://github.com/npm/cli/issues/8440).
 *
 * npm prepares a temporary clone with a second `npm install`, which inherits --global. That replaces the package's
 * folder by a link to the clone. The package is then unpacked through the link, and deleted with the clone. So the
 * folder is put back here.
 *
 * Dependencies that were already in that folder would be lost. But npm unpacks a package that lists
 * `bundleDependencies` before any of its dependencies, which is why package.json has such a list, with an empty name.
 * Its cost is that `--package-lock-only` fetches the package too, which npm 12 allows only with `--allow-git=all`.
 */
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// Only that second npm has the first variable. The link of `npm link` or `npm install --global .` must stay.
const { _PACOTE_NO_PREPARE_: preparing, npm_config_global_prefix: prefix } = process.env;
if (preparing && prefix) {
  const clone = realpathSync(fileURLToPath(new URL("..", import.meta.url)));
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/slotq");
  if (existsSync(folder) && lstatSync(folder).isSymbolicLink() && realpathSync(folder) === clone) {
    unlinkSync(folder);
    mkdirSync(folder);
  }
}
