name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      # The version is pinned, because lints and rustdoc's JSON change from one to the next.
      - run: rustup toolchain install 1.95.0 --profile minimal --component clippy,rustfmt
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - run: .ci/run
        env:
          RUSTUP_TOOLCHAIN: 1.95.0
