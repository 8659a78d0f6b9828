"""The numbers that tune the encodings and the searches. None can change an answer.

Each has its least and its greatest value, and what it counts. The switches of the CDCL engine are in
`solver/cdcl/options.py`, and the numbers of its inner loops are compiled into the modules that use them.
"""

from __future__ import annotations

from math import inf
from typing import Annotated

# Encodings
ACYCLIC_TRIANGLES: Annotated[int, 1, inf, "triangles for which acyclicity is written by vertex elimination"] = 1_500_000
PAIRWISE_UP_TO: Annotated[int, 1, inf, "literals for which at-most-one is written pair by pair"] = 36
TOTALIZER_UP_TO: Annotated[int, 1, inf, "the lesser of k and n - k up to which a totalizer is used"] = 100
DIAGRAM_EDGES: Annotated[int, 1, inf, "edges of a sum's decision diagram"] = 100_000
TREE_CLAUSES: Annotated[int, 1, inf, "clauses of a sum's tree"] = 1_000_000
NARROW: Annotated[int, 1, inf, "values past which an integer is compared and added in binary"] = 1024
DIRECT_VALUES: Annotated[int, 1, inf, "values of a range that gets a variable for each"] = 4096
TABLE_PAIRS: Annotated[int, 1, inf, "pairs of values for which a function gets a table beside its definition"] = 2500
TABLE_ALONE: Annotated[int, 1, inf, "pairs of values for which a table is all that defines a function"] = 256
TABLE_LINEAR: Annotated[int, 1, inf, "values past which a piecewise linear function is no table"] = 32
SHORT_ORDER_ENCODING: Annotated[int, 1, inf, "values for which all bound literals are made at once"] = 64
SHORT_DIRECT_ENCODING: Annotated[int, 1, inf, "values for which all value literals are made at once"] = 256
CONDITIONAL_VALUES: Annotated[int, 1, inf, "values up to which a conditional equation goes value by value"] = 32
CLAUSAL_AT_MOST_ONE: Annotated[int, 1, inf, "literals for which at-most-one stays clauses beside propagators"] = 8
CLAUSAL_CARDINALITY: Annotated[int, 1, inf, "n times k for which at-most-k stays clauses beside propagators"] = 24
ALL_DIFFERENT_LITERALS: Annotated[int, 1, inf, "new value literals past which bounds must do"] = 250_000
ALL_DIFFERENT_BY_PAIRS: Annotated[int, 1, inf, "terms for which the negation goes pair by pair"] = 12
ALL_DIFFERENT_IN_BULK: Annotated[int, 1, inf, "terms from which compiled code writes the values"] = 200
MATCHED_TERMS: Annotated[int, 1, inf, "terms past which their value literals get a matching"] = 12
ORDERED_TASKS: Annotated[int, 1, inf, "tasks for which each two get a literal for their order"] = 100
LONG_ALL_DIFFERENT: Annotated[int, 1, inf, "terms past which one that works on bounds keeps a profile"] = 200
LONG_SCHEDULE: Annotated[int, 1, inf, "tasks past which no_overlap and cumulative keep a profile"] = 800
ELEMENT_LINKS: Annotated[int, 1, inf, "values of all items for which each is tied to the result's"] = 100_000
BOOLEAN_TABLE: Annotated[int, 0, 8, "Booleans for which a table is written as its prime implicates"] = 4
ELEMENT_ROWS: Annotated[int, 0, inf, "items for which the relaxation ties each to the result"] = 8
SCATTERED_BOOLEANS: Annotated[int, 1, inf, "Booleans past which the first decisions are scattered"] = 1500

# Presolve
PRESOLVE_SWEEPS: Annotated[int, 1, inf, "sweeps of propagation over all the constraints"] = 8
LATTICE_WEIGHT: Annotated[int, 1, inf, "the least coefficient of an equation that is reformulated"] = 100
LATTICE_TERMS: Annotated[int, 1, inf, "terms of such an equation"] = 12
LATTICE_EQUATIONS: Annotated[int, 1, inf, "such equations in one model"] = 10

# FlatZinc
LISTED_VALUES: Annotated[int, 1, inf, "values up to which a domain with gaps goes value by value"] = 256
LISTED_GAPS: Annotated[int, 1, inf, "values for each gap up to which a larger domain is listed"] = 8
FIRST_WINDOW: Annotated[int, 1, inf, "the first bound on an integer that has none, so that products fit"] = 1 << 30

# Questions about a model
PROPAGATED_SOLUTIONS: Annotated[int, 1, inf, "solutions that propagators list before the clauses take over"] = 200
FEW_SOLUTIONS: Annotated[int, 1, inf, "the limit of a count up to which propagators list the solutions"] = 20
BACKGROUND_AFTER: Annotated[int, 1, inf, "slices of search before the LP and structure join in"] = 12
SLOW_PROPAGATION_TURN: Annotated[float, 0, inf, "seconds of the first turn of clauses against slow propagation"] = 0.2
BACKGROUND_LP_TURN: Annotated[int, 1, inf, "ticks of one turn of the LP beside a plain search"] = 400_000
STRUCTURE_CLAUSES: Annotated[int, 1, inf, "clauses that are written to look for structure in a model"] = 3_000_000
KEPT_SOLUTIONS: Annotated[int, 1, inf, "best solutions that a solver tries again for its next optimisation"] = 16
STEP_TICKS: Annotated[int, 1, inf, "ticks spent on more cores for a step, once there is one"] = 2_500_000
CHAIN_LITERALS: Annotated[int, 1, inf, "literals that a supposition may imply before it is given up"] = 1500
LINK_RULES: Annotated[int, 1, inf, "rules of one link past which all that follows is said"] = 2
LINKS_A_LINE: Annotated[int, 1, inf, "links of a chain on one line"] = 8
NESTED_CANDIDATES: Annotated[int, 1, inf, "outer suppositions that are tried for one step"] = 24
NESTED_DEPTH: Annotated[int, 1, inf, "levels of cases inside a supposition"] = 3
NESTED_TICKS: Annotated[int, 1, inf, "ticks spent on a shorter nested step, once there is one"] = 5_000_000
STEP_CORES: Annotated[int, 1, inf, "cores of a step that are minimised"] = 3

# The optimisation portfolio
LATE_START: Annotated[int, 1, inf, "ticks before a less likely worker for the lower bound starts"] = 2_000_000
LONG_SEARCH: Annotated[int, 1, inf, "ticks after which good solutions matter more than a proof"] = 20_000_000
PORTFOLIO_BYTES: Annotated[int, 1, inf, "bytes that the workers' clauses may take for each job"] = 800 << 20
DESCENT_CONFLICTS: Annotated[int, 1, inf, "conflicts for one stride of the descent"] = 1000
CORE_CONFLICTS: Annotated[int, 1, inf, "conflicts for each try at shrinking or exhausting a core"] = 100
LARGEST_SHRUNK_CORE: Annotated[int, 1, inf, "literals of a core that is still minimised"] = 200
CORE_PROBING: Annotated[int, 1, inf, "literals propagated in probing the objective's terms"] = 2_000_000
LNS_CONFLICTS: Annotated[int, 1, inf, "conflicts for one neighbourhood"] = 150
SUBMODEL_TICKS: Annotated[int, 1, inf, "ticks for a neighbourhood that is a model of its own"] = 3_000_000
RINS_CONFLICTS: Annotated[int, 1, inf, "conflicts for one RINS neighbourhood"] = 100
RINS_TICKS: Annotated[int, 1, inf, "ticks for one RINS neighbourhood"] = 10_000_000
LP_ENTRIES: Annotated[int, 1, inf, "nonzeros past which there is no LP worker"] = 1_000_000
LP_PATIENCE: Annotated[int, 1, inf, "ticks by which the LP worker's share is halved"] = 300_000_000
COSTLY_CUTS_AFTER: Annotated[int, 1, inf, "ticks of the portfolio after which costlier cuts are tried"] = 8_000_000

# Local search
VAST_MODEL: Annotated[int, 1, inf, "numbers in a flat model past which local search goes before encoding"] = 800_000
VAST_GLOBAL: Annotated[int, 1, inf, "terms of a global constraint past which local search goes first"] = 1000
ROUTED_NODES: Annotated[int, 1, inf, "nodes up to which routes get a local search of their own"] = 1200
DENSE_TABLE: Annotated[int, 1, inf, "entries of a function that is listed for every choice of values"] = 300_000

# The linear relaxation
RELAXED_CLAUSES: Annotated[int, 1, inf, "clauses of a file past which they get no rows"] = 100_000
CLIQUE_PAIRS: Annotated[int, 1, inf, "binary clauses from which cliques are built"] = 200_000
IMPLIED_LITERALS: Annotated[int, 1, inf, "literals that are followed to see what one implies"] = 12
FEW_THRESHOLDS: Annotated[int, 1, inf, "bound literals that are tried as what a literal implies"] = 4
SIMPLEX_ITERATIONS: Annotated[int, 1, inf, "simplex iterations in one call"] = 1000
CUT_ROUNDS: Annotated[int, 1, inf, "rounds of cuts at the root"] = 8
SPARE_CUTS: Annotated[int, 1, inf, "cuts past which the slack ones are dropped"] = 100
STRONG_BRANCHING: Annotated[int, 1, inf, "candidates for strong branching"] = 6
NODES_BEFORE_RAYS: Annotated[int, 1, inf, "infeasible nodes left to the engine before dual rays are used"] = 10
ROOT_SHARED_BY: Annotated[int, 1, inf, "ticks after which a slow root shares what it has"] = 3_000_000
CUTS_A_ROUND: Annotated[int, 1, inf, "cuts in one round"] = 60
AGGREGATED_ROWS: Annotated[int, 1, inf, "equations that are added up for one cut"] = 10
GOMORY_ROWS: Annotated[int, 1, inf, "tableau rows tried for Gomory cuts"] = 40
GOMORY_WORK: Annotated[int, 1, inf, "entries read for Gomory cuts"] = 40_000
ZERO_HALF_ROWS: Annotated[int, 1, inf, "rows combined for zero-half cuts"] = 2000
ZERO_HALF_CUTS: Annotated[int, 1, inf, "zero-half cuts in one round"] = 200

# Structure
STRUCTURE_SHARE: Annotated[float, 0, 1, "the share of the search's work that goes to finding structure"] = 0.016
STRUCTURE_AFTER: Annotated[int, 1, inf, "ticks before the first look for structure"] = 1_000_000
XOR_COVERAGE: Annotated[float, 0, 1, "the share of the variables in XORs that earns a second search"] = 0.4
XOR_CELLS: Annotated[int, 1, inf, "cells in the matrix of Gaussian elimination"] = 4_000_000
SYMMETRY_COVERAGE: Annotated[float, 0, 1, "the share of the variables moved that earns a second search"] = 0.2
SYMMETRY_FAILURES: Annotated[int, 1, inf, "failed searches in a row for one literal"] = 30
LEX_LEADER_LENGTH: Annotated[int, 1, inf, "pairs of literals that a lex-leader constraint compares"] = 100

# Counting and enumeration
PREPROCESSING_TICKS: Annotated[int, 1, inf, "ticks for each simplifier before a count"] = 3_000_000
COUNTER_LEAD: Annotated[int, 1, inf, "times the other's ticks, for the order that has counted more"] = 4
CACHE_BYTES: Annotated[int, 1, inf, "bytes of the component cache"] = 1100 << 20
RACE_SLICE: Annotated[int, 1, inf, "ticks of one turn among the ways to count"] = 200_000
RACE_PATIENCE: Annotated[int, 1, inf, "ticks without a solution before a plain solve looks for one"] = 2_000_000
BIT_PARALLEL_VARIABLES: Annotated[int, 1, inf, "variables past which clause learning beats bit-parallel DPLL"] = 2500
BIT_PARALLEL_STEPS: Annotated[int, 1, inf, "steps before stragglers go to the engine"] = 3000
BIT_PARALLEL_FEWEST: Annotated[int, 1, inf, "problems that are worth one bit-parallel sweep"] = 24
SPENT_SELECTORS: Annotated[int, 1, inf, "spent selectors after which a backend is replaced"] = 500

# Parallel runs
FIRST_CUBES: Annotated[int, 1, inf, "cubes of the first split"] = 1024
CUBE_SECONDS: Annotated[float, 0, inf, "seconds on a cube before what is left of it comes back"] = 0.5
SHORT_CUBE_SECONDS: Annotated[float, 0, inf, "the same, when workers would otherwise wait"] = 0.05
WHOLE_SHARE: Annotated[float, 0, 1, "the share of one core that a count which is not split gets beside its cubes"] = 0.7
LOOKAHEAD_CANDIDATES: Annotated[int, 1, inf, "variables tried for each split"] = 48
SOLO_CONFLICTS: Annotated[int, 1, inf, "conflicts for the first engine before threads start"] = 300

# Arithmetic, circuits and quantifiers
PIVOTS_BEFORE_BLAND: Annotated[int, 1, inf, "pivots in one check before Bland's rule takes over"] = 200
LONGEST_PROPAGATED: Annotated[int, 1, inf, "terms of a row that still propagates bounds"] = 6
SWEEP_CONFLICTS: Annotated[int, 1, inf, "conflicts for a pair of gates in the first sweep"] = 100
SWEEP_GROWTH: Annotated[int, 1, inf, "the factor on those conflicts from one sweep to the next"] = 5
EXHAUSTIVE_INPUTS: Annotated[int, 1, inf, "inputs of which every value may be tried"] = 40
SWEEP_CALLS: Annotated[int, 1, inf, "calls after which a large solver is replaced"] = 200
EXPANSION_GATES: Annotated[int, 1, inf, "gates that expansion may add before the solver takes over"] = 3000
QBF_RESOLUTION_PAIRS: Annotated[int, 1, inf, "pairs of clauses resolved on one variable"] = 2000
QBF_RESOLVENT_LENGTH: Annotated[int, 1, inf, "literals of a resolvent"] = 60
QBF_SPARE_CLAUSES: Annotated[int, 1, inf, "clauses that an elimination may add"] = 8
QBF_COPIED_CLAUSES: Annotated[int, 1, inf, "clauses copied in one universal expansion"] = 4000

# Colouring
CLIQUE_WORK: Annotated[int, 1, inf, "steps of the search for a maximum clique"] = 300_000_000
TABU_SLICE: Annotated[int, 1, inf, "steps of one turn of tabu search"] = 3_000_000
DSATUR_NODES: Annotated[int, 1, inf, "nodes up to which DSATUR runs"] = 20_000
CLASS_NODES: Annotated[int, 1, inf, "nodes up to which colour classes are listed"] = 1000
