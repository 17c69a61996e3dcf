"""Read and write compiled fonts: containers, bounds, outlines and variations."""
