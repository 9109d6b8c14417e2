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

  # Runs only where Pages deploys from Actions and the repository's variable says so.
  explorer:
    if: github.ref == 'refs/heads/main' && vars.PUBLISH_EXPLORER == 'true'
    needs: ci
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - run: mkdir site && node scripts/slotq.mjs explore --out site/index.html
      - uses: actions/upload-pages-artifact@v4
        with:
          path: site
      - id: deployment
        uses: actions/deploy-pages@v4
