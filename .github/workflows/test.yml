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
    name: ${{ matrix.os }}, ${{ matrix.program }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
        program: [bundle, binary]
    steps:
      - uses: actions/checkout@v4

      - name: Compile the binary
        if: matrix.program == 'binary'
        run: |
          ./dotfiler --version
          DENO_DIR=$PWD/.runtime/cache .runtime/deno task compile --output "$PWD/dist/binary/dotfiler"
          echo "DOTFILER_BIN=$PWD/dist/binary/dotfiler" >>"$GITHUB_ENV"

      # As root, since CI may skip nothing and some tests mount disks or change user. Those users must reach the
      # checkout. sudo's own PATH keeps out the runner's toolchains, which need the runner's home.
      - name: Test on Ubuntu
        if: runner.os == 'Linux'
        run: |
          chmod o+rx "$HOME"
          sudo env ${DOTFILER_BIN:+"DOTFILER_BIN=$DOTFILER_BIN"} .ci/run

      # Tests that need Linux or root are skipped and named, so CI is unset. The temporary homes are on a disk that
      # tells case apart, as most tests expect, and whose short path leaves room for the names of sockets.
      - name: Test on macOS
        if: runner.os == 'macOS'
        run: |
          brew install age bash fish git-crypt git-lfs gnupg rcm shellcheck stow tmux
          hdiutil create -size 8g -type SPARSE -fs 'Case-sensitive APFS' -volname tests "$RUNNER_TEMP/tests"
          hdiutil attach -owners on "$RUNNER_TEMP/tests.sparseimage"
          sudo chown "$(id -u):$(id -g)" /Volumes/tests
          env -u CI TMPDIR=/Volumes/tests scripts/test
