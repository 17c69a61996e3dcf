"""Judge the shaped punctuation of a face, and plan its vertical forms. Nothing here edits it."""
