"""Shape text with HarfBuzz, and measure the ink that it sets."""
