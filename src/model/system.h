/* A system  dq/dt = -sum_k H_k dp/dx_k - (J + R) p,  p = dE/dq,  and what follows from its rates.
 *
 * H_k is constant and symmetric, J is skew, and R is symmetric and not negative. Here p is the
 * plain derivative by a stored component: `multiplicity` times the dual that users see. */
#ifndef SHTC_MODEL_SYSTEM_H
#define SHTC_MODEL_SYSTEM_H

#include <stdint.h>

#include "formula/formula.h"
#include "formula/graph.h"

enum {
    SHTC_MAX_COMPONENTS = 64,
    SHTC_MAX_FIELDS = SHTC_MAX_COMPONENTS,
    SHTC_MAX_FIELD_SIZE = 6,
    SHTC_MAX_INVOLUTIONS = SHTC_MAX_COMPONENTS / 3,
    SHTC_SYMBOL_SIZE = 24 /* of a component, with its digits and the final zero */
};

typedef enum { SHTC_CELLS, SHTC_VERTICES } shtc_place;

/* Where points lie in their cells. Bit k is set if they lie on the vertices' planes across axis k,
 * and clear if they lie midway between those. */
typedef unsigned shtc_offset;

enum { SHTC_OFFSET_COUNT = 8 };

static inline shtc_offset shtc_offset_of(shtc_place place) {
    return place == SHTC_VERTICES ? SHTC_OFFSET_COUNT - 1 : 0;
}

static inline shtc_place shtc_place_along(shtc_offset offset, int axis) {
    return offset >> axis & 1U ? SHTC_VERTICES : SHTC_CELLS;
}

/* Of a scheme's components: all on cells, each field on cells or vertices, or each component at the
 * offset that its wall parities give. */
typedef enum { SHTC_COLLOCATED, SHTC_STAGGERED, SHTC_YEE } shtc_arrangement;

/* K couples only unlike halves, and R only like ones. The first field is in half a. */
typedef enum { SHTC_HALF_A, SHTC_HALF_B } shtc_half;

/* In a first-order operator, coefficient * d(input `column`)/dx_axis adds to the result `row`. */
typedef struct {
    int row, column, axis;
    double coefficient;
} shtc_term;

/* Terms are sorted by row, then axis, then column. */
typedef struct {
    int row_count, term_count;
    const shtc_term *terms;
} shtc_operator;

extern const shtc_operator shtc_gradient, shtc_curl, shtc_divergence;
extern const shtc_operator shtc_symmetric_gradient, shtc_tensor_divergence;

typedef struct {
    char name[SHTC_SYMBOL_SIZE], dual[SHTC_SYMBOL_SIZE];
    int field;
    int multiplicity; /* 2 off the diagonal of a symmetric tensor, otherwise 1 */
    unsigned odd;     /* bit k: the dual changes sign across a wall normal to axis k */
} shtc_component;

/* Which operator a field's initial data may be given through. */
typedef enum { SHTC_NO_POTENTIAL, SHTC_CURL_OF, SHTC_GRAD_OF } shtc_potential;

/* A field as it is written. Its rate is one formula, or one for each component. */
typedef struct {
    const char *name, *dual;
    int size, rate_count;
    const char *rates[SHTC_MAX_FIELD_SIZE];
    bool is_internal; /* a medium's own, which snapshots leave out unless asked */
    bool conducts;    /* its damping is a medium's conductivity, which may outrun a step */
} shtc_field_text;

/* A scalar, a vector or a symmetric tensor: 1, 3 or 6 consecutive components. */
typedef struct {
    char name[SHTC_SYMBOL_SIZE], dual[SHTC_SYMBOL_SIZE];
    int first, size;
    shtc_half half;
    shtc_potential potential;
    const char *involution; /* the name of its div or curl if that never changes, or NULL */
    const shtc_operator *constraint; /* that div or curl; columns count from `first` */
    shtc_field_text text;
} shtc_system_field;

/* An entry of J or of R. Both triangles are listed. */
typedef struct {
    int row, column;
    shtc_node coefficient; /* in the system's graph */
} shtc_local_term;

typedef struct {
    int count;
    shtc_local_term *terms;
} shtc_local_matrix;

/* Two fields that a derivative joins, each such pair once; they may be the same field. No wave is
 * faster than the largest strength * sqrt(stiffness of one * stiffness of the other). A stiffness
 * bounds the Hessian in the field's own norm, in which a component counts with its multiplicity. */
typedef struct {
    int fields[2]; /* ascending */
    double strength;
} shtc_field_pair;

typedef struct {
    const char *name;    /* "custom" for a case's own */
    const char *summary; /* NULL for a case's own */
    bool is_fluid; /* Euler: the flux is not H p, so there are no terms and only HTC applies */
    int component_count, field_count;
    shtc_component components[SHTC_MAX_COMPONENTS];
    shtc_system_field fields[SHTC_MAX_FIELDS];

    /* On a staggered grid the first so many live on cells, the rest on vertices. Fields keep their
     * given order within each place. */
    int cell_count;

    shtc_operator derivatives; /* sum_k H_k d/dx_k */
    shtc_local_matrix skew, damping;
    uint64_t conducting; /* bit c: component c conducts, and its row of R is diagonal */
    shtc_graph graph;    /* has the parser's inputs: materials, coordinates and parameters */
    int pair_count;
    shtc_field_pair *pairs;

    /* What stands in the way, naming the term and what would mend it; NULL where nothing does. */
    const char *not_staggered;         /* it has no halves or places, which then mean nothing */
    const char *no_walls[3];           /* no parities suit its derivatives across that axis */
    const char *no_staggered_walls[3]; /* a local term joins unlike parities */
} shtc_system;

/* Half a, for all of a system that has no halves. */
static inline shtc_half shtc_half_of(const shtc_system *system, int component) {
    return system->fields[system->components[component].field].half;
}

/* A system is made in two phases, since the names of parameters are checked against those of the
 * fields, and the rates use the parameters. It refers to the fields' text and to the scope's names,
 * which must outlive it. A refusal is SHTC_BAD_INPUT; the caller adds file, line and key. */
shtc_status shtc_system_create(shtc_system **system, shtc_error *error);
shtc_status shtc_system_declare(shtc_system *system, const shtc_field_text *text,
                                shtc_error *error);

/* Reads the rates and derives the rest, which may reorder the fields. After a refusal, `culprit` is
 * the name of the field whose rate is at fault, or NULL. */
shtc_status shtc_system_define(shtc_system *system, const shtc_scope *scope, const char **culprit,
                               shtc_error *error);
void shtc_system_destroy(shtc_system *system);

/* The named systems, which live as long as the program. NULL past the last, or if memory runs
 * out, which it cannot once they are prepared. */
shtc_status shtc_systems_prepare(shtc_error *error);
const shtc_system *shtc_system_at(int index);

/* -1 for an unknown name. */
int shtc_system_find_component(const shtc_system *system, const char *name);
int shtc_system_find_field(const shtc_system *system, const char *name);

/* "scalar", "vector" or "symmetric", for a field of that size. */
const char *shtc_field_kind(int size);

/* What a component adds to the name of a field of that size: "", "2" or "23". */
const char *shtc_field_suffix(int size, int component);

#endif
