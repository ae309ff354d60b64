name: Check against GitHub

on:
  schedule:
    - cron: '17 5 * * 1'
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # A job's own condition cannot read a secret.
  token:
    runs-on: ubuntu-latest
    outputs:
      is-set: ${{ steps.look.outputs.is-set }}
    steps:
      - id: look
        run: echo "is-set=${{ secrets.FOLLOW_SYNC_LIVE_TOKEN != '' }}" >> "$GITHUB_OUTPUT"

  live:
    needs: token
    if: needs.token.outputs.is-set == 'true'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - run: source scripts/setup.sh && need_build_tools && cargo build --locked --bin follow-sync-cli
      - name: Run doctor, a first sync and a quick one
        env:
          FOLLOW_SYNC_TOKEN: ${{ secrets.FOLLOW_SYNC_LIVE_TOKEN }}
          FOLLOW_SYNC_DATA_DIR: ${{ runner.temp }}/data
        run: |
          cli=target/debug/follow-sync-cli
          # The log may be public, and a secret Gist's address is all that protects it.
          $cli settings set gist off
          status=0
          $cli doctor || status=$?
          $cli sync
          $cli sync
          exit $status
