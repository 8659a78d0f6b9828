"""Each puzzle reads, encodes, decodes, verifies and draws."""
