"""One module for each finding. `checks.run` discovers them."""
