"""The proof page: vertical text as HarfBuzz and the browser set it."""
