"""The `vmetrics` command: parse, call, print."""
