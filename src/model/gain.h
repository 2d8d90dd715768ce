/* Which local term is at fault at a point where materials make the damping negative. */
#ifndef SHTC_MODEL_GAIN_H
#define SHTC_MODEL_GAIN_H

#include "model/energy.h"

/* Appends the term and what would mend it. `materials` are the block's, at that point. */
void shtc_gain_explain(const shtc_system *system, const shtc_block *block, const double *materials,
                       shtc_text *text);

#endif
