name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  web:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: rustup update stable
      - run: |
          cargo xtask dist
          cargo xtask package
          mkdir release
          tar -czf release/layerlab-site.tar.gz -C dist .
          npm pack ./target/npm --pack-destination release
      - uses: actions/upload-artifact@v7
        with:
          name: web
          path: release

  native:
    strategy:
      matrix:
        # The oldest Ubuntu, since program and wheel need its glibc or a later one.
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup update stable
      - run: |
          cargo build --release --locked
          cargo xtask wheel
          mkdir release
          cp target/wheels/*.whl release
          program=layerlab
          if [ "$RUNNER_OS" = Windows ]; then program=layerlab.exe; fi
          "target/release/$program" presets convection | "target/release/$program" solve - --at 0.5
          tar -czf "release/layerlab-$RUNNER_OS-$RUNNER_ARCH.tar.gz" LICENSE-* -C target/release "$program"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.os }}
          path: release

  publish:
    if: github.ref_type == 'tag'
    needs: [web, native]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: release
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" release/* --draft --repo "$GITHUB_REPOSITORY" --title "Layerlab $GITHUB_REF_NAME" --notes ""
        env:
          GH_TOKEN: ${{ github.token }}
