"""The ufo2ft filter and post-processor, and the fontmake driver."""
