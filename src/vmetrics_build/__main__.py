"""`python -m vmetrics_build`, which is the same as `vmetrics`."""

from .cli.main import run

if __name__ == "__main__":
    run()
