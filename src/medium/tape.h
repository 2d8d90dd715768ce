/* The quantities within a box, as the operations that are left once interval arithmetic has settled
 * all it can there.
 *
 * A switch is an operation with a jump or a kink, such as < or max. A phase is one way for the
 * switches to fall, as far as the quantities show it: within a phase they are smooth. */
#ifndef SHTC_MEDIUM_TAPE_H
#define SHTC_MEDIUM_TAPE_H

#include "formula/interval.h"
#include "medium/quantities.h"

typedef uint64_t shtc_phase; /* a hash, always odd */

enum { SHTC_UNIFORM_PHASE = 2 }; /* its bit that says that all quantities are constants */

typedef struct {
    shtc_node node;
    shtc_graph_entry entry;
    bool is_switch;
} shtc_operation_step;

/* What is known of each node. A tape and those pruned from it share this, so that pruning one
 * outdates all that were pruned from it before. */
typedef struct {
    const shtc_quantities *quantities;
    shtc_interval *ranges;
    double *values;
    uint64_t *branches; /* a hash of the expression that a node is at present; odd if a constant */
    bool *is_needed;
} shtc_tape_memory;

typedef struct {
    shtc_tape_memory *memory;
    int count;
    shtc_operation_step *steps;
    bool has_switch, has_voxels; /* that vary within the box */
} shtc_tape;

/* Makes `count` tapes, of which the first holds everywhere. Destroy them even after a failure. */
shtc_status shtc_tapes_create(const shtc_quantities *quantities, shtc_tape_memory *memory,
                              int count, shtc_tape *tapes, shtc_error *error);
void shtc_tapes_destroy(shtc_tape_memory *memory, int count, shtc_tape *tapes);

/* `box` has an interval for each input, and lies within that of `from`. */
void shtc_tape_prune(const shtc_tape *from, const shtc_interval *box, shtc_tape *to);

/* These two need a tape without voxels. The first gives a number whose zero trips a switch, or
 * whose whole values do if the switch is periodic. */
double shtc_tape_level(const shtc_tape *tape, int step, const double position[3]);
shtc_phase shtc_tape_evaluate(const shtc_tape *tape, const double position[3], double *quantities);

uint64_t shtc_branch_of_constant(double value);

/* Whether an operation is constant between its jumps. */
bool shtc_op_is_stepwise(shtc_op op);

static inline bool shtc_switch_is_periodic(shtc_op op) {
    return op == SHTC_OP_FLOOR || op == SHTC_OP_CEIL || op == SHTC_OP_ROUND || op == SHTC_OP_MOD;
}

#endif
