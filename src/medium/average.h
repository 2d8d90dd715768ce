/* The Hessian of a cluster at a point near an interface. */
#ifndef SHTC_MEDIUM_AVERAGE_H
#define SHTC_MEDIUM_AVERAGE_H

#include "medium/means.h"

/* The laminate of the latest point's means, as sharp as the contrast allows. Where some phase has a
 * Hessian that is not positive, it is their plain mean. `blend` is room for a mixture. */
void shtc_average(const shtc_means *means, const shtc_cluster *cluster, shtc_mixture *blend,
                  shtc_dense *hessian);

/* The cluster's softening there; see model/smoothing.h. `laminate` is that of the whole system, and
 * `room` has a value for each node of the smoothing's graph. */
double shtc_average_softening(const shtc_means *means, const shtc_cluster *cluster,
                              const shtc_dense *laminate, const double position[3], double *room);

#endif
