"""Say what changes for a reader of vertical text between two fonts."""
