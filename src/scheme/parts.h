/* Two ways to keep a sweep's work on confined components within their media. */
#ifndef SHTC_SCHEME_PARTS_H
#define SHTC_SCHEME_PARTS_H

#include "scheme/confined.h"

/* The explicit schemes take a pass for each part of the state: each confined group in its region,
 * and then the spread components everywhere. What they keep lies in a pair of fields, by kind. */
typedef enum { SHTC_SPREAD, SHTC_CONFINED, SHTC_KIND_COUNT } shtc_kind;

typedef struct {
    int number;
    shtc_kind kind;
    shtc_set components;
} shtc_part;

shtc_part shtc_part_begin(shtc_point at, int number);

#define SHTC_FOR_PARTS(part, at)                                                                   \
    for (shtc_part part = shtc_part_begin(at, 0); part.number <= (at).state->confinement->count;   \
         part = shtc_part_begin(at, part.number + 1))

/* List a pair that holds a value for each component, at its index; or the confined field alone. */
void shtc_parts_declare(const shtc_state *state, shtc_field *pair, const char *name,
                        shtc_inventory *inventory);
void shtc_parts_declare_confined(const shtc_state *state, shtc_field *field, const char *name,
                                 shtc_inventory *inventory);
shtc_values shtc_part_load(shtc_point at, shtc_part part, const shtc_field *pair);

/* Lists a pair for the running heat of the components of `set`, at shtc_part_heat_index. */
void shtc_parts_declare_heat(const shtc_state *state, shtc_set set, shtc_field *pair,
                             shtc_inventory *inventory);

static inline int shtc_part_heat_index(shtc_part part) {
    return part.kind == SHTC_CONFINED ? part.number : 0;
}

/* Adds a confined part's share of -J p to the forces on the spread components of `rows`. */
void shtc_part_pull(shtc_point at, shtc_part part, shtc_values p, shtc_set rows,
                    shtc_values *forces);

/* An implicit scheme solves for all components of a point together. So it describes its sweeps
 * twice, and the spans that meet no medium run those in which the confined ones are not live. */
void shtc_describe_within_and_without(shtc_state *state, void (*describe)(void *context),
                                      void *context);

#endif
