/* An energy density E(q), and all that a scheme needs of it at one point, as expressions. */
#ifndef SHTC_MODEL_ENERGY_H
#define SHTC_MODEL_ENERGY_H

#include "formula/program.h"
#include "model/matrix.h"
#include "model/smoothing.h"
#include "model/yee.h"

enum {
    SHTC_MAX_MATERIALS = 32,
    SHTC_MAX_MATERIAL_ROWS = SHTC_OFFSET_COUNT * (SHTC_MAX_MATERIALS + 3),
    SHTC_NOT_POLYNOMIAL = -1
};

typedef struct shtc_energy shtc_energy;

typedef struct {
    const shtc_system *system;
    const char *text; /* the name of an energy, or a formula */
    shtc_scope scope; /* parameters and materials; has_position and has_time are ignored */
    shtc_arrangement arrangement; /* unless collocated, no term may couple the halves */
    int dimension;                /* of the grid */
    bool smoothing; /* which does nothing where no function of position has a jump or a kink */
    bool has_rough_materials; /* one has those, or is a dataset */
    const char *addition;     /* a formula that a medium adds to it, or NULL */
} shtc_energy_spec;

enum { SHTC_A_COORDINATE = -1, SHTC_AN_ENTRY = -2, SHTC_A_SOFTENING = -3 };

/* A function of position that a block reads as a row. */
typedef struct {
    int definition;     /* index in the scope, or one of the above */
    int axis;           /* of that coordinate */
    shtc_offset offset; /* of the points at which it is sampled */
    int entry[2];       /* the system's components that an entry of A* joins; see smoothing.h */
    int cluster;        /* of a softening */
} shtc_block_material;

static inline shtc_block_material shtc_entry_material(int index, shtc_offset offset) {
    return (shtc_block_material){
        SHTC_AN_ENTRY, .offset = offset,
        .entry = {index / SHTC_MAX_COMPONENTS, index % SHTC_MAX_COMPONENTS}};
}

/* What a state must satisfy, and what limits a step. A stiffness follows for each field of the
 * block: the Hessian is at most the diagonal matrix of those. A fluid has |u| + c for the first. */
enum {
    SHTC_CONVEXITY,   /* the least pivot of the Hessian: positive where the energy is convex */
    SHTC_PASSIVITY,   /* positive where the damping is not negative */
    SHTC_OSCILLATION, /* bounds the frequencies of J */
    SHTC_DECAY,       /* bounds the rates of R, but for a conductor's */
    SHTC_CONDUCTION,  /* bounds those, which no step has to follow */
    SHTC_STIFFNESS
};

/* The part of the energy that lives on one place: cells then vertices if staggered, otherwise a
 * single block on cells. Owned by its energy. Its indices count from its first component. */
typedef struct {
    shtc_place place;
    int first, size; /* its components */
    int first_field, field_count;
    int degree; /* as a polynomial in the state, or SHTC_NOT_POLYNOMIAL */
    int material_count;
    shtc_block_material materials[SHTC_MAX_MATERIAL_ROWS];

    /* The graph's rows are the components and then the materials. */
    shtc_graph graph;
    shtc_node density, gradient[SHTC_MAX_COMPONENTS], bounds[SHTC_STIFFNESS + SHTC_MAX_FIELDS];
    shtc_matrix hessian, skew, damping;

    /* On Yee's offsets, the parts of the energy. All of the above then takes a cell's components as
     * if they lay at one point, which serves for bounds and estimates. */
    shtc_yee_energy yee;

    int multiplicity[SHTC_MAX_COMPONENTS];
    shtc_program density_program, gradient_program, bounds_program;
} shtc_block;

/* Parses, checks and differentiates. A failure is SHTC_BAD_INPUT and names the cause; the caller
 * adds file, line and key. Keeps no reference to `spec`. */
shtc_status shtc_energy_create(const shtc_energy_spec *spec, shtc_energy **energy,
                               shtc_error *error);
void shtc_energy_destroy(shtc_energy *energy);

/* Appends the second derivative by a component, where the state is zero, as a formula. */
shtc_status shtc_energy_spell_curvature(const shtc_energy_spec *spec, int component,
                                        shtc_text *text, shtc_error *error);

bool shtc_energy_is_named(const shtc_energy *energy);
int shtc_energy_block_count(const shtc_energy *energy);
const shtc_block *shtc_energy_block(const shtc_energy *energy, int index);

/* NULL without smoothing, or with nothing to smooth. */
const shtc_smoothing *shtc_energy_smoothing(const shtc_energy *energy);

/* Whether a material enters the energy or a local term. */
bool shtc_energy_reads(const shtc_energy *energy, int definition);

/* Its index in the block, or else their count. */
int shtc_block_find_material(const shtc_block *block, const shtc_block_material *wanted);

/* Rebuilds expressions of a block in another graph, from that graph's state and materials. */
void shtc_block_express(const shtc_block *block, shtc_graph *graph, const shtc_node *q,
                        const shtc_node *materials, int count, const shtc_node *expressions,
                        shtc_node *results);

/* For output and analysis, on rows of `count` points, a multiple of SHTC_LANES. `p` may be `q`. The
 * gradient is the plain derivative, and the dual that over a component's multiplicity. */
void shtc_block_density(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                        double *density);
void shtc_block_gradient(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                         shtc_rows p);
void shtc_block_dual(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                     shtc_rows p);
void shtc_block_gradient_to_dual(const shtc_block *block, int count, shtc_rows p);
void shtc_block_bounds(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                       shtc_rows bounds);

#endif
