/* Gauss quadrature over a panel: a rectangle, an interval or a point in the coordinates along a
 * support. Each axis is cut where the signature of the crossings changes, so the edge of a
 * condition, of a chart or of the domain costs no accuracy. */
#ifndef SHTC_GRID_DELTA_PANEL_H
#define SHTC_GRID_DELTA_PANEL_H

#include "base/gauss.h"
#include "grid/delta/crossings.h"

enum { SHTC_MOST_PIECES = 16 };

/* The smooth pieces of an axis. */
typedef struct {
    int count;
    bool returns; /* to the first one's signature */
    double ends[SHTC_MOST_PIECES + 1];
} shtc_pieces;

typedef struct {
    shtc_crossings crossings;
    shtc_interval side[3]; /* by axis; only those along the support count */
    int axis[2];           /* of the inner integral and the outer */
    bool is_cut;
    shtc_pieces outermost;
} shtc_panel;

/* Sets the members after `side`. False if only smaller panels would find all its cuts. */
bool shtc_panel_inspect(shtc_panel *self);

/* The difference between two rules, relative to a panel that the support fills. */
double shtc_panel_error(const shtc_panel *self, const shtc_gauss_rule rules[2]);

typedef void shtc_panel_visitor(void *context, const shtc_bracket *crossing, double weight);
void shtc_panel_integrate(const shtc_panel *self, const shtc_gauss_rule *rule,
                          shtc_panel_visitor *visit, void *context);

#endif
