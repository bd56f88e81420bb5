name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup update stable
      - run: cargo build --locked --release
      - run: target/release/rastrum render sample:knot.obj --algorithm all --json
      - run: python -m pip wheel --no-deps --wheel-dir wheels ./python
      # An artifact loses the executable bit, and a tar file keeps it.
      - run: tar -czf rastrum.tar.gz -C target/release rastrum${{ runner.os == 'Windows' && '.exe' || '' }}
      - uses: actions/upload-artifact@v4
        with:
          name: rastrum-${{ runner.os }}
          path: rastrum.tar.gz
          if-no-files-found: error
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ runner.os }}
          path: wheels/*.whl
          if-no-files-found: error

  test-cpu-on-windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo test --locked --lib -- $(cat tests/without-opengl.txt)
        shell: bash

  test:
    runs-on: ubuntu-latest
    # The tests are written against this release's Mesa.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add rustfmt clippy
      - run: cargo fmt --all --check
      - run: cargo clippy --locked --all-targets -- -D warnings
      - run: tests/run
