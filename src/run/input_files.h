/* A continued run takes everything from its checkpoint, whatever its input files hold by now. Its
 * case must not claim otherwise in silence. */
#ifndef SHTC_RUN_INPUT_FILES_H
#define SHTC_RUN_INPUT_FILES_H

#include "run/simulation.h"

/* A checkpoint holds the materials, but of the initial datasets only checksums, and so of those
 * that were smoothed. This appends them to numbers that have room for SHTC_MAX_INITIAL_DATASETS
 * more. */
void shtc_input_files_store(const shtc_simulation *simulation, shtc_numbers *numbers);

/* Collective, once the checkpoint is loaded; uses the state's scratch. A file with other values is
 * refused if the case names another than the checkpoint's did, and otherwise draws a warning, since
 * the next job of a chain has nobody to correct it. A file may be missing. */
shtc_status shtc_input_files_check(shtc_simulation *simulation, const shtc_header *checkpoint,
                                   shtc_error *error);

#endif
