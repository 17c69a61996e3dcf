"""All about punctuation in a column: its rules, its findings, its forms and its spacing."""
