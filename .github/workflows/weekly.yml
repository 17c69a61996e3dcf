# We replace names inside fontmake, ufo2ft and glyphsLib, so a new release of one can break us
# while nothing changes here.
name: Newest compilers

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium firefox-esr woff2
      - run: make install
      # Whatever gftools or fontmake pins, and with pre-releases, so that we hear of a break early.
      - run: .venv/bin/pip install --upgrade --pre fontmake ufo2ft glyphsLib
      - run: make test
      - run: make test-weekly
