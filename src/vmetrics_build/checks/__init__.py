"""Detection, shared by `check` and `fix`."""
