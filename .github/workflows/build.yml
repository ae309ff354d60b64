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
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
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

  package:
    if: startsWith(github.ref, 'refs/tags/')
    needs: test
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Ubuntu with WebKitGTK 4.1, so that the packages run on the most systems.
          # It is a container because GitHub retires old runners.
          - { name: linux, os: ubuntu-latest, container: 'ubuntu:22.04', bundles: 'deb,rpm,appimage' }
          # Two builds, since Tauri's universal one leaves out a second binary.
          - { name: macos-arm, os: macos-latest, target: aarch64-apple-darwin, bundles: 'app,dmg' }
          - { name: macos-intel, os: macos-latest, target: x86_64-apple-darwin, bundles: 'app,dmg' }
          - { name: windows, os: windows-latest, bundles: 'msi,nsis' }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - if: matrix.container
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates curl file git xdg-utils
          curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - if: matrix.target
        run: rustup target add ${{ matrix.target }}
      - run: scripts/package --bundles ${{ matrix.bundles }} ${{ matrix.target && format('--target {0}', matrix.target) }}
        env:
          # Where the app looks for a newer release.
          FOLLOW_SYNC_REPOSITORY: ${{ github.repository }}
          # Optional: bakes an OAuth app into the release.
          FOLLOW_SYNC_CLIENT_ID: ${{ vars.FOLLOW_SYNC_CLIENT_ID }}
          FOLLOW_SYNC_CLIENT_SECRET: ${{ secrets.FOLLOW_SYNC_CLIENT_SECRET }}
          # A container has no FUSE for the AppImage tools.
          APPIMAGE_EXTRACT_AND_RUN: 1
      - run: |
          shopt -s nullglob
          mkdir installers
          cp target/${{ matrix.target }}/release/bundle/*/*{.deb,.rpm,.AppImage,.dmg,.msi,-setup.exe} installers
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          if-no-files-found: error
          path: installers

  release:
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: installers
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" installers/* --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
