"""Any user's file to text, and output that is written whole or not at all."""
