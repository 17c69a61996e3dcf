"""One module for each finding. `checks.run` lists them."""
