# NOT YET RUN: no hosted runner has executed this file. Windows has been tried only under Wine
# (scripts/under_wine.py), and macOS not at all. Remove this note after the first run that passes.
name: Windows and macOS (not yet run)

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      # A test of the window is named, so that a runner that cannot load Qt fails.
      - name: Install as a user would, and run the tests
        run: python run.py test -q tests tests/scenarios/window/test_main_job.py
