/* The medium that thin layers with the normal n make together.
 *
 * With N = sum n_k H_k, the duals in the range of N are the same in all layers, and so is the state
 * in its kernel. In those variables, which a Legendre transform gives, energies simply add. For
 * Maxwell that averages 1/epsilon along n and epsilon across it; for a solid it is Backus's mean.
 */
#ifndef SHTC_MODEL_LAMINATE_H
#define SHTC_MODEL_LAMINATE_H

#include "model/dense.h"

/* Components, in ascending order, which neither the energy nor the range of N joins to others. */
typedef struct {
    int size;
    int components[SHTC_MAX_COMPONENTS];
    bool has_kernel; /* some of its state is continuous, and not all of its duals */
} shtc_cluster;

typedef struct {
    int rank;
    shtc_dense basis; /* orthonormal rows; the first `rank` span the range of N */
    shtc_dense sum;
    bool is_sound;
} shtc_laminate;

void shtc_laminate_begin(shtc_laminate *laminate, const shtc_system *system,
                         const shtc_cluster *cluster, const double normal[3]);

/* The weights add up to 1, and may be negative. */
void shtc_laminate_add(shtc_laminate *laminate, double weight, const shtc_dense *hessian);

/* False unless the laminate's Hessian is positive. */
bool shtc_laminate_finish(shtc_laminate *laminate, shtc_dense *hessian);

#endif
