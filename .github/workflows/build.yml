name: Test and release

on:
  pull_request:
  push:
    branches: [main]
    tags: ['v*']

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu with WebKitGTK 4.1, so that the packages run on the most systems.
          - { os: ubuntu-22.04, bundles: 'deb,rpm,appimage' }
          - { os: macos-latest, bundles: 'app,dmg' }
          - { os: windows-latest, bundles: 'msi,nsis' }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
          cache-dependency-path: tests/package-lock.json
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - run: scripts/test
      - if: startsWith(github.ref, 'refs/tags/')
        run: scripts/package --bundles ${{ matrix.bundles }}
        env:
          # Optional: bakes an OAuth app into the release.
          FOLLOW_SYNC_CLIENT_ID: ${{ vars.FOLLOW_SYNC_CLIENT_ID }}
          FOLLOW_SYNC_CLIENT_SECRET: ${{ secrets.FOLLOW_SYNC_CLIENT_SECRET }}
      - if: startsWith(github.ref, 'refs/tags/')
        uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          if-no-files-found: error
          path: |
            target/release/bundle/*/*.deb
            target/release/bundle/*/*.rpm
            target/release/bundle/*/*.AppImage
            target/release/bundle/*/*.dmg
            target/release/bundle/*/*.msi
            target/release/bundle/*/*-setup.exe

  release:
    if: startsWith(github.ref, 'refs/tags/')
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: installers
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" installers/*/* --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
