"""The quick build: a source compiled with most CJK letters drawn as the box around their ink."""
