/* From the caller's options to a case that is ready to run. Calls with a communicator are
 * collective. */
#ifndef SHTC_RUN_INPUT_H
#define SHTC_RUN_INPUT_H

#include "case/case.h"
#include "io/dataset.h"
#include "run/listener.h"
#include "run/schedule.h"

/* Copies the options of a caller built against any version of shtc.h, and checks them. */
shtc_status shtc_input_options(const shtc_options *given, shtc_options *options, shtc_error *error);

/* Rank 0 reads the file, and every rank parses it. Passes on the case's warnings. */
shtc_status shtc_input_case(MPI_Comm comm, const shtc_options *options, shtc_case **the_case,
                            shtc_error *error);

/* The same without MPI, for a case that will not run. */
shtc_status shtc_input_case_alone(const shtc_options *options, shtc_case **the_case,
                                  shtc_error *error);

/* "maxwell, simm of order 2" */
shtc_phrase shtc_input_title(const shtc_case *the_case);

/* The schedule borrows from the case. */
shtc_schedule shtc_input_schedule(const shtc_case *the_case);

/* The datasets that the case names, if their `file` is not NULL. */
shtc_dataset_source shtc_input_material_dataset(const shtc_case *the_case, int definition);
shtc_dataset_source shtc_input_component_dataset(const shtc_case *the_case, int component);
shtc_dataset_source shtc_input_vector_dataset(const shtc_case *the_case, int field);

/* Passes `status` on, with the line of `key` in front of the message of a failure. */
shtc_status shtc_input_blame(const shtc_case *the_case, const char *key, shtc_status status,
                             shtc_error *error);

/* Likewise for what the solver found wrong with the initial state. */
shtc_status shtc_input_blame_fault(const shtc_case *the_case, const shtc_fault *fault,
                                   shtc_status status, shtc_error *error);

#endif
