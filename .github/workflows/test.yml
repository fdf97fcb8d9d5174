name: Test and verify

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13"]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      # The runner has Chrome, Firefox and their drivers, but no LaTeX.
      - name: Install pdflatex and a font for the report's formulas
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq --no-install-recommends fonts-lmodern \
            texlive-latex-base texlive-latex-recommended texlive-publishers texlive-fonts-recommended
      - run: make test
      - run: make
      - run: make verify
