"""Formulas, Tseitin, cardinality, linear constraints and integers. They write CNF and solve nothing."""
