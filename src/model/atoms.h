/* A rate as a sum of atoms, such as E, E3 or curl(E), each with a coefficient. The formula parser
 * reads an atom as one input, and an operator distributes over the atoms of its argument. */
#ifndef SHTC_MODEL_ATOMS_H
#define SHTC_MODEL_ATOMS_H

#include "model/system.h"

enum { SHTC_NO_AXIS = -1 };

typedef struct {
    shtc_node input, coefficient;
    int first, size;            /* the components whose duals it reads */
    const shtc_operator *table; /* grad, div, curl or sym_grad; NULL if it keeps each to itself */
    int axis;                   /* of dx, dy or dz, or SHTC_NO_AXIS */
} shtc_atom;

typedef shtc_status shtc_atom_receiver(void *context, shtc_graph *graph, shtc_atom atom);

/* Passes on each atom of a formula, in a graph that lasts for that call. Refuses a formula that is
 * not linear in the duals and their first derivatives. */
shtc_status shtc_atoms_read(const shtc_system *system, const shtc_scope *scope, const char *text,
                            shtc_atom_receiver *receive, void *context, shtc_error *error);

/* Such as "a vector". */
const char *shtc_atom_kind(int size);

#endif
