/* An energy density E(q) and the row kernels derived from its formula. */
#ifndef SHTC_MODEL_ENERGY_H
#define SHTC_MODEL_ENERGY_H

#include "base/gauss.h"
#include "base/rows.h"
#include "formula/formula.h"
#include "model/system.h"

enum { SHTC_MAX_MATERIALS = 32, SHTC_NOT_POLYNOMIAL = -1 };

typedef struct shtc_energy shtc_energy;

typedef struct {
    const shtc_system *system;
    const char *text; /* the name of an energy, or a formula */
    shtc_scope scope; /* parameters and materials; has_position and has_time are ignored */
    bool staggered;   /* split into a cell and a vertex block; refuses a term that couples them */
    bool with_flux;   /* shtc_block_flux will be called */
} shtc_energy_spec;

/* A function of position that a block reads as a row. */
typedef struct {
    int definition; /* index in the scope, or -1 for a coordinate */
    int axis;       /* of that coordinate */
} shtc_block_material;

/* The part of the energy that lives on one place: cells then vertices if staggered, otherwise a
 * single block on cells. Owned by its energy. */
typedef struct {
    shtc_place place;
    int first, size; /* its components */
    int first_field, field_count;
    unsigned inhomogeneous; /* a bit for each field of the system whose stiffness a material sets */
    int degree;             /* as a polynomial in the state, or SHTC_NOT_POLYNOMIAL */
    int hessian_count; /* rows that store its Hessian: the distinct entries that vary in space */
    int material_count;
    shtc_block_material materials[SHTC_MAX_MATERIALS + 3];
    struct shtc_block_kernels *kernels;
} shtc_block;

/* Parses, checks and differentiates. Touches no file. A failure is SHTC_BAD_INPUT and names the
 * cause; the caller adds file, line and key. Keeps no reference to `spec`. The kernels work at
 * once: built in for a named energy, interpreted for any other until shtc_energy_compile. */
shtc_status shtc_energy_create(const shtc_energy_spec *spec, shtc_energy **energy,
                               shtc_error *error);
void shtc_energy_destroy(shtc_energy *energy);

int shtc_energy_block_count(const shtc_energy *energy);
const shtc_block *shtc_energy_block(const shtc_energy *energy, int index);

typedef enum { SHTC_BUILT_IN, SHTC_COMPILED, SHTC_INTERPRETED } shtc_kernel_origin;
shtc_kernel_origin shtc_energy_origin(const shtc_energy *energy);

/* Loads machine code from the cache, compiling it first if it is absent and `may_build`. On
 * failure `why` says what is missing, and the energy stays interpreted and usable. */
shtc_status shtc_energy_compile(shtc_energy *energy, bool may_build, shtc_error *why);
void shtc_energy_interpret(shtc_energy *energy);

/* The kernels. `count` is a multiple of SHTC_LANES, rows need no alignment, and an output may be
 * the very rows of an input. `q`, `p`, `x` and `y` hold the block's own components. */

void shtc_block_density(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                        double *density);
void shtc_block_dual(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                     shtc_rows p);

/* Row 0 is the least pivot of the Hessian: not positive, or NaN, if the energy is not convex. A row
 * for each field follows, with its stiffness: the Hessian is at most the diagonal matrix of those.
 * A fluid has |u| + c in place of the first, and zeros. */
void shtc_block_bounds(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                       shtc_rows bounds);

/* The straight path q + s * increment. */
typedef struct {
    shtc_rows q, increment, materials;
} shtc_path;

/* The fewest Gauss nodes that can be exact along a path. */
static inline int shtc_block_least_nodes(const shtc_block *block) {
    return block->degree == 2 ? 1 : 2;
}

/* Staggered only. The mean of p along the path, by a rule of at least that many nodes. It must not
 * overwrite the path. */
void shtc_block_average(const shtc_block *block, int count, shtc_path path,
                        const shtc_gauss_rule *rule, shtc_rows average);

/* Staggered only. Stores the Hessian at s in `hessian_count` rows. */
void shtc_block_hessian(const shtc_block *block, int count, shtc_path path, double s,
                        shtc_rows hessian);

/* Staggered only. y = Hessian * x and y = Hessian^-1 * x. */
void shtc_block_multiply(const shtc_block *block, int count, shtc_rows hessian, shtc_rows x,
                         shtc_rows y);
void shtc_block_solve(const shtc_block *block, int count, shtc_rows hessian, shtc_rows x,
                      shtc_rows y);

/* Staggered only. square = x . Hessian * x, and y += Hessian^-1 * x. */
void shtc_block_square(const shtc_block *block, int count, shtc_rows hessian, shtc_rows x,
                       double *square);
void shtc_block_correct(const shtc_block *block, int count, shtc_rows hessian, shtc_rows x,
                        shtc_rows y);

/* With `with_flux` only. For n components it writes n + 3 (n + 1) rows: p, and then for each axis
 * the flux f and the energy flux F. */
void shtc_block_flux(const shtc_block *block, int count, shtc_rows q, shtc_rows materials,
                     shtc_rows flux);

#endif
