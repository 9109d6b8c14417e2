name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian has Chromium as an ordinary package, which .ci/run installs. Ubuntu has it only as a snap.
    container:
      image: node:20-bookworm
      # Reaps the processes that the tests kill.
      options: --init
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      # The checkout belongs to another user than the container's, and the install check clones it.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
      - name: Keep the validation report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: validation-report
          path: reports/validation.*
