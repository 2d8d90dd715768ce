/* From an energy's formula to the expressions of a block. */
#ifndef SHTC_MODEL_DERIVE_H
#define SHTC_MODEL_DERIVE_H

#include "model/energy.h"

/* Fills in a block whose place and components are set, from its part of the parsed energy. Release
 * it even after a failure. */
shtc_status shtc_block_derive(shtc_block *block, const shtc_energy_spec *spec,
                              const shtc_smoothing *smoothing, shtc_graph *parsed, shtc_node part,
                              shtc_error *error);
void shtc_block_release(shtc_block *block);

#endif
