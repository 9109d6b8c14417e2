# The shell in which the manual's examples run. ROOT is the repository.
set -eo pipefail

# Small, unless the example sets a budget, needs a tight interval, or has its output shown.
budget_for() {
  [ -z "$FULL_BUDGET" ] || return 0
  case " $* " in
    *budget* | *" --strict "*) ;;
    *" simulate "* | *" find "*) echo run.budget=2e5 ;;
    *" validate "*) echo --budget=1e5 ;;
  esac
}

slotq() { node "$ROOT/dist/cli.js" "$@" $(budget_for "$@"); }
npm() { command npm --silent --prefix "$ROOT" "$@" $(budget_for "$@"); }
npx() { "$@"; }
tsx() { "$ROOT/node_modules/.bin/tsx" "$@"; }
