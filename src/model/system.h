/* The systems dq/dt + sum_k H_k dp/dx_k = 0, p = dE/dq, as tables. */
#ifndef SHTC_MODEL_SYSTEM_H
#define SHTC_MODEL_SYSTEM_H

#include <stdbool.h>

enum { SHTC_MAX_COMPONENTS = 8, SHTC_MAX_FIELDS = 4, SHTC_MAX_INVOLUTIONS = 2 };

typedef enum { SHTC_CELLS, SHTC_VERTICES } shtc_place;

/* Row r of a first-order operator is sum_k sign[k] * d(input source[k])/dx_k. */
typedef struct {
    int source[3];
    int sign[3]; /* 0: no term along that axis */
} shtc_operator_row;

typedef struct {
    const char *name, *dual;
    unsigned odd; /* bit k: the dual changes sign across a wall normal to axis k */
    shtc_operator_row row;
} shtc_component;

/* Which operator a field's initial data may be given through. */
typedef enum { SHTC_NO_POTENTIAL, SHTC_CURL_OF, SHTC_GRAD_OF } shtc_potential;

/* A scalar or a vector: `size` consecutive components. */
typedef struct {
    const char *name, *dual;
    int first, size;
    shtc_potential potential;
    const char *involution; /* the name of its div or curl if that stays zero, or NULL */
} shtc_system_field;

typedef struct {
    const char *name, *summary;
    int component_count;
    int cell_count; /* on a staggered grid the first so many live on cells, the rest on vertices */
    int field_count;
    bool is_fluid; /* Euler: the flux is not H p, so the rows are empty and only HTC applies */
    shtc_component components[SHTC_MAX_COMPONENTS];
    shtc_system_field fields[SHTC_MAX_FIELDS];
} shtc_system;

/* NULL past the last system, or for an unknown name. */
const shtc_system *shtc_system_at(int index);
const shtc_system *shtc_system_find(const char *name);
int shtc_system_index(const shtc_system *system);

int shtc_system_field_of(const shtc_system *system, int component);

/* -1 for an unknown name. */
int shtc_system_find_component(const shtc_system *system, const char *name);
int shtc_system_find_field(const shtc_system *system, const char *name);

extern const shtc_operator_row shtc_gradient_rows[3], shtc_curl_rows[3], shtc_divergence_rows[1];

#endif
