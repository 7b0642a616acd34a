name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: ${{ matrix.minutes }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - command: .ci/run
            minutes: 20
          - command: cargo xtask installs
            minutes: 40
    steps:
      - uses: actions/checkout@v4
      - name: Install the oldest supported Rust
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal --component clippy,rustfmt
          rustup default "$version"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: CHROMIUM=$(command -v google-chrome) FIREFOX=$(command -v firefox) ${{ matrix.command }}
