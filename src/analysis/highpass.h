/* A filter that removes long waves: a field less its mean over the nearest 3^d points, weighted
 * (1/4, 1/2, 1/4) along each axis. Its symbol is s = 1 - product_k cos^2(theta_k/2), which is 1/2
 * for a wave of four cells along an axis, and 1 for a wave of two. */
#ifndef SHTC_ANALYSIS_HIGHPASS_H
#define SHTC_ANALYSIS_HIGHPASS_H

#include "grid/field.h"

/* Over one span of a component whose halo is filled. What it writes on padding means nothing. */
void shtc_highpass(const shtc_field *field, int component, const shtc_span *span, double *out);

/* Replaces a component whose halo is filled. The halo is then stale. */
void shtc_highpass_in_place(const shtc_field *field, int component);

#endif
