"""Linear arithmetic over the rationals, as a theory for the SAT solvers."""
