name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: .ci/run
      - name: List the figures that changed
        if: ${{ !cancelled() && hashFiles('figure-differences/summary.md') != '' }}
        run: cat figure-differences/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Keep the page of differences, and the smoke run's PDF
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: figure-differences
          path: figure-differences
          if-no-files-found: ignore
