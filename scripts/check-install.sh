#!/usr/bin/env bash
# check-install.sh tarball|git: installs slotq into an empty folder, as a stranger would, and uses it there.
# The git URL gives what is committed.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

case "${1:-}" in
  tarball) source="$work/$(cd "$root" && npm pack --silent --pack-destination "$work" | tail -n 1)" ;;
  git) source="git+file://$root#$(git -C "$root" rev-parse HEAD)" ;;
  *) echo "usage: $0 tarball|git" >&2 && exit 2 ;;
esac

mkdir "$work/a user" && cd "$work/a user"
echo '{ "private": true, "type": "module" }' > package.json
npm install --no-audit --no-fund --prefer-offline --loglevel=error "$source"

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
