/* Checkpoints: FOLDER/checkpoints/step_0000001000.h5. Calls that take an error are collective, and
 * fail on all ranks alike. To resume:
 *
 *   list; for each step, newest first: shtc_file_verify (io/inspect.h), else warn and go on;
 *   shtc_header_read; create the solver; read; refresh; set_aside_later; open series and tables. */
#ifndef SHTC_IO_CHECKPOINT_H
#define SHTC_IO_CHECKPOINT_H

#include "base/text.h"
#include "io/file.h"
#include "io/header.h"
#include "scheme/solver.h"

typedef struct {
    shtc_state *state;
    const shtc_record *records;
    int record_count;
    const char *case_text;    /* for writing */
    shtc_numbers run_numbers; /* for writing; they come back in the header */
} shtc_checkpoint;

shtc_path_name shtc_checkpoint_path(const char *folder, int64_t step);

/* Writes and verifies the checkpoint of the state's step. Only then does it remove old ones, so
 * that `keep` intact ones are left, this one included; 0 keeps all. A failure changes no file. */
shtc_status shtc_checkpoint_write(const char *folder, const shtc_checkpoint *checkpoint, int keep,
                                  shtc_error *error);

/* Fills the records, and the state's step and time, on any number of ranks. The state's q and
 * materials must be in the file. Any other record that is absent keeps its value; for that, and
 * for one that only the file has, a line is added to `notes`. */
shtc_status shtc_checkpoint_read(const char *path, const shtc_checkpoint *checkpoint,
                                 shtc_text *notes, shtc_error *error);

/* The steps of the folder's checkpoints, intact or not, newest first. None if there is no such
 * folder. The caller frees `*steps`. */
shtc_status shtc_checkpoint_list(MPI_Comm comm, const char *folder, int64_t **steps, int *count,
                                 shtc_error *error);

/* Adds ".damaged" to the names of the checkpoints after `step`, which a resumed run passed over. */
shtc_status shtc_checkpoint_set_aside_later(MPI_Comm comm, const char *folder, int64_t step,
                                            shtc_error *error);

#endif
