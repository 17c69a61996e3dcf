"""Read a UFO, on disk or in memory."""
