"""Checks refutations in DRAT and LRAT. Nothing here is shared with the engine whose proofs it checks."""
