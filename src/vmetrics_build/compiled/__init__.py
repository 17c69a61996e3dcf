"""Read and write compiled fonts: containers, bounds, variations and shaping."""
