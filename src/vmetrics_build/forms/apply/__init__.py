"""Step 4: give a compiled font what the plans ask for, and verify the result."""
