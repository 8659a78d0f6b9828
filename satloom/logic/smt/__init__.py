"""SMT-LIB 2.6 in the logic QF_LRA."""
