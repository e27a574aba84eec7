name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        # The development tools need Node 20. Every job runs the smoke test on Node 14, Bun and Deno.
        node: [20, 22, 24, 26]
    # The runner's image has both browsers.
    env:
      CHROME_PATH: /usr/bin/google-chrome
      FIREFOX_PATH: /usr/bin/firefox
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
          cache: npm
          cache-dependency-path: |
            package-lock.json
            test/versions/runtimes/package-lock.json
      - run: npm ci
      - run: npm ci --prefix test/versions/runtimes
      - run: npm run test:all
