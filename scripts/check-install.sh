#!/usr/bin/env bash
# check-install.sh ROUTE: installs slotq into an empty folder, as a stranger would, and uses it there.
# Every route but the tarball gives what is committed.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

export npm_config_audit=false npm_config_fund=false npm_config_prefer_offline=true npm_config_loglevel=error
commit=$(git -C "$root" rev-parse HEAD)
url="git+file://$root#$commit"

# enter NAME: goes to a new, empty project.
enter() {
  mkdir "$work/$1" && cd "$work/$1"
  echo '{ "private": true, "type": "module" }' > package.json
}

# fetch NAME@VERSION: puts a package manager first on the path.
fetch() {
  npm install --prefix "$work/tools" "$1"
  PATH="$work/tools/node_modules/.bin:$PATH"
}

# works COMMAND: a simulation loads the threads, and its page the plots.
works() {
  "$1" simulate gi-gi-1 run.precision=0.1 --workers 1 --html page.html > /dev/null
  grep -q "<svg" page.html
}

# fails_with TEXT COMMAND...
fails_with() {
  local output
  if output=$("${@:2}" 2>&1) || [[ $output != *"$1"* ]]; then echo "no failure with \"$1\": $output" >&2 && exit 1; fi
}

check_global() {
  npm install --global --prefix "$work/global" "$url"
  # This fails if a dependency was lost on the way.
  npm ls --global --prefix "$work/global" --all > /dev/null
  works "$work/global/bin/slotq"
}

check_npm12() {
  fetch npm@12
  npm install --allow-git=root "$url"
  works node_modules/.bin/slotq
}

# A git URL then gives a copy that is not built. It must say so, and its advice must work, under pnpm too.
check_no_scripts() {
  export npm_config_ignore_scripts=true
  npm install "$url"
  fails_with "npm run build && npm pack" npx --no-install slotq --version
  fails_with "run-npx-slotq-for-help" node --input-type=module --eval 'import { solve } from "slotq"'

  git clone --quiet --no-checkout "$root" "$work/slotq" && git -C "$work/slotq" checkout --quiet "$commit"
  (cd "$work/slotq" && npm run --silent build && npm pack --silent)
  npm install "$work"/slotq/slotq-*.tgz
  works node_modules/.bin/slotq

  unset npm_config_ignore_scripts
  enter "a user of pnpm"
  fetch pnpm@10
  pnpm add --store-dir "$work/store" "$work"/slotq/slotq-*.tgz
  works node_modules/.bin/slotq
}

enter "a user"
case "${1:-}" in
  tarball) npm install "$work/$(cd "$root" && npm pack --silent --pack-destination "$work" | tail -n 1)" ;;
  git) npm install "$url" ;;
  global | npm12 | no-scripts) "check_${1/-/_}"; exit ;;
  *) echo "usage: $0 tarball|git|global|npm12|no-scripts" >&2 && exit 2 ;;
esac

for unwanted in src test scripts; do
  if [ -e "node_modules/slotq/$unwanted" ]; then echo "the package holds $unwanted/" >&2 && exit 1; fi
done

npx --no-install slotq simulate gi-gi-1 --workers 2 --strict

cp "$root/scripts/install/typed.ts" . && "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --noEmit typed.ts || exit 1

cat > use.ts <<'TS'
import { type Result, ScenarioError, simulate, solve } from "slotq";

const scenario = { arrivals: { count: { dist: "poisson", mean: 0.25 } }, server: { time: 2 } };
const result: Result = await simulate(scenario, { workers: 2 });
if (result.measures["delay.mean"].verdict !== "agrees") throw new Error("the two sides do not agree");

// @ts-expect-error The options have types.
const refusal = await solve(scenario, { workers: "many" }).catch((error: unknown) => error);
if (!(refusal instanceof ScenarioError)) throw new Error("bad input was not refused");
TS
"$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.ts
node use.js

if [ "$1" = tarball ]; then "$root/node_modules/.bin/tsx" "$root/scripts/install/bundlers.ts"; fi
