"""The arguments and help of each command. `--help` reads them all, so keep them light."""
