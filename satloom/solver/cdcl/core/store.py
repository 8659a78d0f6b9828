# cython: infer_types=True, cdivision=True
"""The state of the integers and their propagators. The code for them loads only when a problem has any.

An integer has two *views*: 2n stands for it and 2n + 1 for its negation, so that every bound is a lower one.
"""

import cython

if not cython.compiled:
    from satloom.native import Address, Hook, Ints, Long, Longs, Pointer, Struct, Vec, Vecs

    # What the search asks through the hook.
    PROPAGATE = 1  # gives a false clause, 0, or -1 to pause
    UNDO = 2  # the trail from this position on
    RESOLVE = 3  # gives the reason of a variable of this level, for conflict analysis
    JUSTIFY = 4  # the same for any variable, without moving the arena; 0 if there is no room
    BLAME = 5  # the same, where the arena may move
    ANCHOR = 6  # the learned clause, which may name lazy literals
    IS_OPEN = 7  # whether some integer has no value yet
    BRANCH = 8  # gives 1 if the LP propagator is to decide
    RECYCLE = 9
    KEEP = 10  # the values of a solution
    FREE = 11

    class Term(Struct):  # a view plus a constant; in a sum, a view times it
        view: int
        constant: Long

    class Premise(Struct):  # the view is at least the value; or, if negative, minus a true literal
        view: int
        value: Long

    class Cause(Struct):
        propagator: int
        start: int  # of its premises; or, for a sum, the number of changes at the time
        end: int  # for a sum: the term that was bounded, or -1 for its enforcement literal

    class Meaning(Struct):  # of a variable: its positive literal says that the view is at least the value
        view: int  # 0 for none
        source: int  # the lazy literal that it followed from, or 0
        choice: int  # that it is a value of, or 0
        value: Long
        needed: Long  # of a lazy literal: the weakest value that will do for this conflict
        cause: Cause

    class Change(Struct):
        view: int
        previous: int  # of the same view
        lit: int
        old: Long
        value: Long

    class ViewState(Struct):
        root: Long  # the bound at level 0
        latest: int
        pusher: int  # the propagator that last raised it, or 0
        round: Long  # when that was
        pushes: int  # in that round

    class BoundLiteral(Struct):  # the literal says that the integer is at least the value
        value: Long
        lit: int

    class IntegerState(Struct):
        bound_literals: Pointer[BoundLiteral]  # in ascending order
        size: int
        capacity: int
        conflicts: int
        has_saved: bool
        is_start: bool  # of a task of a long global constraint
        saved: Long  # its last value
        solution: Long

    class Propagator(Struct):
        slack: Long  # of a sum; -1 for the others
        span: Long  # it has nothing to say while its slack is this or more
        enforcement: int
        next: int  # in its queue: -1 for the last, and 0 if it is in none
        kind: int
        priority: int
        cells: int  # where its trailed state starts in `lits`
        terms: int  # where they start
        size: int
        lits: int  # where they start, with room for orders after them
        lit_count: int
        numbers: int

    class DirectEncoding(Struct):
        propagator: int
        left: int  # values that are not false, as far as the trail is taken in
        weight: float  # grows with its conflicts

    class Turns(Struct):  # of taking the integer with the fewest values first, between spells of the usual search
        is_on: bool
        count: int
        started_at: Long  # in ticks
        due: Long  # the next change: in conflicts while it is on, and otherwise in ticks
        first_choice: int  # those before it have values, until the next backjump
        first_stated: int  # the same

    class Dive(Struct):  # along the matching of an all_different
        matchings: Vec  # their propagators
        is_on: bool
        count: int  # so far
        next: int  # the term to decide
        began: Long  # in ticks
        conflicts: Long  # at that time
        due: Long  # in ticks

    class Strategy(Struct):  # a user's search
        phases: Vec  # their records, among the propagators
        phase: int  # with `place`: the variables before it have values, as long as no level is undone
        place: int
        depth: int  # that the last decision opened
        conflicts: Long  # at that time
        aim: int  # a view that it raised to a value which is to be tried, or 0

    class Resource(Struct):  # of a long global constraint
        owner: int  # its propagator, which the propagators of its tasks follow
        count: int  # of those
        steps: Longs  # the profile of those that are placed
        size: int
        capacity: int  # of `steps`, in pairs
        peak: Long
        due: Long  # the ticks at which the owner may next read all its terms, near the root
        deep_due: Long  # the same, further down

    class Placing(Struct):  # what a task had in the profile before it was placed, or grew
        task: int
        position: int  # the size of the trail then
        length: Long
        demand: Long
        peak: Long

    class Serial(Struct):  # serial schedule generation
        resources: Pointer[Resource]
        resource_count: int
        resource_capacity: int
        placings: Pointer[Placing]
        placing_count: int
        placing_capacity: int
        tasks: Vec  # their propagators
        order: Vec  # places in `tasks`
        keys: Longs
        key_capacity: int
        blocked: int  # the last integer that found no room, or 0
        blocked_at: Long  # in conflicts
        current: int  # the view that is being placed
        tries: int  # decisions on it so far
        previous: int  # the view before it
        settled: int  # the size of the trail when propagation last began
        refreshed: int  # the view whose sums were last run for it, or 0
        refreshed_at: int  # the size of the trail then

    class Tasks(Struct):
        size: int
        flip: int
        starts: Pointer[Term]
        durations: Pointer[Term]
        is_optional: bool
        present: Ints  # a literal for each, if they are optional
        earliest: Longs  # start
        latest: Longs  # end
        length: Longs
        leaves: int
        # By node of the tree, over the tasks that are in; then with any one of the grey ones too.
        energy: Longs
        envelope: Longs
        grey_energy: Longs
        grey_envelope: Longs
        place: Longs  # of each task, in order of earliest start
        free: Longs  # the rest of the scratch space

    class Walk(Struct):  # a depth-first search of a graph
        size: int
        lits: Ints  # of the nodes, and then of the edges
        firsts: Longs  # where each node's pairs start
        pairs: Longs  # a neighbour, and the place of the edge's literal
        count: int  # nodes that it has reached
        order: Longs
        # By node.
        place: Longs  # in that order, or -1
        lowest: Longs  # the least place that its subtree has an edge to
        parent: Longs
        arc: Longs  # the edge to its parent
        next: Longs
        witness: Longs  # a true node in its subtree, or -1
        seen: Longs
        found: Longs

    class CpState(Struct):
        on: bool
        hook: Hook
        matrix: Address  # if the hook is that of `gauss.py`, which uses nothing else here
        true: int  # a literal
        aim: int  # a view to try at its least before any other decision, or 0
        low: Longs  # by view
        views: Pointer[ViewState]
        watchers: Vecs  # by view: pairs of a propagator and the term that weighs the view, or 0
        integers: Pointer[IntegerState]
        integer_count: int
        integer_capacity: int
        stated: Vec  # the integers that are the model's own variables
        run_ends: Long  # the ticks after which the running propagator should take no more steps
        is_rationed: bool  # it may then stop though nothing will wake it again
        ran_undecided: bool  # one ran on a level that had no literal, so it may have set some past `head`
        large: Vec  # the propagators that wait for the last assumption
        large_at: int  # a backjump to before this place in the trail undoes their catching up; -1 if that is due
        first_open: int  # those before it have values
        choices: Pointer[DirectEncoding]  # from 1
        choice_count: int
        choice_capacity: int
        turns: Turns
        strategy: Strategy
        serial: Serial
        dive: Dive
        meanings: Pointer[Meaning]  # by variable
        listeners: Vecs  # by literal
        variable_capacity: int
        spare: Vec  # variables that are free to stand for a change
        made: int  # literals, since they were last recycled
        changes: Pointer[Change]  # from 1
        change_count: int
        change_capacity: int
        premises: Pointer[Premise]
        premise_count: int
        premise_capacity: int
        pending: int  # where the premises of the next step start
        head: int  # the trail is taken in up to here
        round: Long  # changes with the level
        round_depth: int
        propagators: Pointer[Propagator]  # from 1
        propagator_count: int
        propagator_capacity: int
        lemmas: int  # the last so many propagators; the `lits` of each is where the trail ended when it came
        lacks_propagator: bool  # for a kind of record that it was given
        has_lp: bool
        is_advised: bool  # the LP propagator has left the next decision to the engine
        terms: Pointer[Term]
        term_count: int
        term_capacity: int
        numbers: Longs
        number_count: int
        number_capacity: int
        lits: Vec
        saved_cells: Vec  # for each change of a cell: its place, its old value, and the size of the trail
        queues: Ints  # the first and the last of each
        running: Cause
        failed_view: int  # what the running propagator could not have: as a premise, or 0
        failed_value: Long
        slow_view: int  # a view that keeps being raised, or 0
        slow_steps: Long  # grows with steps that were left out for that, and with conflicts on vast integers
        analysis_began: Long  # in ticks
        tasks: Tasks
        walk: Walk
        work: Longs
        work_capacity: int
        text: Vec  # a reason's literals
        explained: Vec  # variables whose reasons lie past the arena's end, for one conflict
        tail: int  # where those end
        log: Longs  # with `checks`: the steps, for an audit
        log_count: int
        log_capacity: int
