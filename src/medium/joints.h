/* The entries of A* that join two of Yee's offsets. They lie at a half's common points, between the
 * points of the diagonal entries, so the laminate's own values could make the energy indefinite.
 * What is kept of the laminate is the correlation:
 *
 *     A*_ij = C_ij sqrt(m_i m_j),     C_ij = A_ij / sqrt(A_ii A_jj) of the laminate there,
 *
 * where m_i is the harmonic mean of A*_ii over the points that the interpolation I reads. At order
 * 2, sum m (I q)^2 <= sum A* q^2 by Cauchy and Schwarz. Since C is positive, so is the energy, at
 * any contrast. A wider I loses the square of its weights' magnitudes, and C must spare that. */
#ifndef SHTC_MEDIUM_JOINTS_H
#define SHTC_MEDIUM_JOINTS_H

#include "grid/stencil.h"
#include "medium/quantities.h"

/* The stencil whose interpolation is a rest's I. Interfaces alone gain nothing from a wide one. */
shtc_stencil shtc_rest_stencil(const shtc_stencil *stencil, const shtc_rest *rest);

typedef struct {
    const shtc_smoothing *smoothing;
    const shtc_block *block;
    const shtc_stencil *stencil;
} shtc_joints;

bool shtc_joints_hold(const shtc_joints *joints, const shtc_block_material *row);

/* Turns the joining entries of a cluster's laminate, at a common point, into C. */
void shtc_joints_correlate(const shtc_joints *joints, const shtc_cluster *cluster,
                           shtc_dense *hessian);

/* Collective. Multiplies the rows of C by the roots, at the points whose mark has the bit of the
 * row's offset. The marks lie as one plain component does. */
shtc_status shtc_joints_scale(const shtc_joints *joints, const unsigned char *marks,
                              const shtc_field *materials, shtc_error *error);

#endif
