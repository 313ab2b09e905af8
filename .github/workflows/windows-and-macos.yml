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
      - name: Install as a user would, and run the tests
        run: python run.py test -q -n auto --needs-window
      - name: Run the main job from a wheel, on the lowest declared versions
        if: matrix.python == '3.11'
        run: python scripts/prove_install.py --lowest
