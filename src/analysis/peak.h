/* Whether a formula has a narrow peak or trough near a given point. Nothing here needs a grid. */
#ifndef SHTC_ANALYSIS_PEAK_H
#define SHTC_ANALYSIS_PEAK_H

#include "formula/formula.h"
#include "formula/interval.h"
#include "grid/domain.h"

typedef struct {
    const shtc_formula *formula;
    const shtc_domain *domain;
    double least_width[SHTC_AXES]; /* that is not narrow; 0 along an axis that does not matter */
    bool is_logarithmic;           /* its values are the logarithms of the formula's */
} shtc_landscape;

typedef struct {
    int axis;
    double at[SHTC_AXES];
    double value;  /* at the top */
    double height; /* over the surroundings: negative for a trough, and 0 for no peak */
    double width;  /* at half the height */
} shtc_peak;

/* Evaluates up to SHTC_MOST_POINTS, which are wrapped into the domain along its periodic axes. */
enum { SHTC_MOST_POINTS = 320 };
void shtc_landscape_evaluate(const shtc_landscape *land, int count, double points[][SHTC_AXES],
                             double *values);

/* Looks along one axis from `anchor`, at distances down to `finest` times the least width. `sign`
 * is 1 for a peak and -1 for a trough. */
shtc_peak shtc_peak_along(const shtc_landscape *land, const double anchor[SHTC_AXES], int axis,
                          int sign, double finest);

/* Whether a peak in space is only a corner or the rim of something broad. */
bool shtc_peak_is_edge(const shtc_landscape *land, const shtc_peak *peak);

#endif
