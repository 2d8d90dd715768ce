/* When a run gives its warnings of poor resolution: each once, however often it is resumed. Every
 * call is collective. */
#ifndef SHTC_RUN_VIGIL_H
#define SHTC_RUN_VIGIL_H

#include "run/simulation.h"

/* As a job gets under way. */
void shtc_vigil_warn_of_input(shtc_simulation *simulation);

/* After a row of diagnostics. */
void shtc_vigil_warn_of_grid_scale(shtc_simulation *simulation);

#endif
