/* A system's terms as a user writes them: on the right-hand side, and in the duals that users see.
 */
#ifndef SHTC_MODEL_TERMS_H
#define SHTC_MODEL_TERMS_H

#include "model/system.h"

/* Such as "-dy(E3)" or "wp*W1". It is returned by value, so that it can be an argument. */
typedef struct {
    char text[256];
} shtc_term_text;

shtc_term_text shtc_derivative_text(const shtc_system *system, shtc_term term);
shtc_term_text shtc_local_text(const shtc_system *system, shtc_local_term term);

/* Fails with SHTC_BAD_INPUT: "the term 'NODE' FAULT". */
shtc_status shtc_refuse_term(const shtc_graph *graph, shtc_node node, shtc_error *error,
                             const char *fault);

/* factor * coefficient, merged with the numbers that the coefficient begins with. */
shtc_node shtc_coefficient_scale(shtc_graph *graph, double factor, shtc_node coefficient);

#endif
