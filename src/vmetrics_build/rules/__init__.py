"""The rules that choose each value. They are pure functions of the model."""
