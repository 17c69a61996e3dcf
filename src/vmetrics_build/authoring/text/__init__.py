"""Insert text into files, in their own style, and write all of them or none."""
