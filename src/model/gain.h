/* What is at fault at a point where materials make the damping or the energy negative. */
#ifndef SHTC_MODEL_GAIN_H
#define SHTC_MODEL_GAIN_H

#include "model/energy.h"

/* Appends the term and what would mend it. `materials` are the block's, at that point. */
void shtc_gain_explain(const shtc_system *system, const shtc_block *block, const double *materials,
                       shtc_text *text);

/* Whether the energy, at rest, curves downwards or without bound in a vector named D. */
bool shtc_gain_lacks_permittivity(const shtc_system *system, const shtc_block *block,
                                  const double *materials);

#endif
