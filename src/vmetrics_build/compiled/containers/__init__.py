"""The kinds of font file: plain, collection, WOFF and WOFF2."""
