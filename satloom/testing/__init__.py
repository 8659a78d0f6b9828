"""Differential testing: solvers against each other, with evidence for who is wrong."""
