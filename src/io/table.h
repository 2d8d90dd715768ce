/* A CSV file whose first column is the step. For one rank: nothing here communicates. */
#ifndef SHTC_IO_TABLE_H
#define SHTC_IO_TABLE_H

#include <stdint.h>

#include "base/error.h"

typedef struct shtc_table shtc_table;

typedef struct {
    const char *folder, *name;
    const char *const *columns; /* those after `step` */
    int column_count;
} shtc_table_spec;

/* Keeps the complete rows of an existing file up to and including `last_step`, and cuts off the
 * rest. With a negative `last_step`, or without a file, it starts a new table. Kept rows under
 * other columns are SHTC_BAD_INPUT, and the file is left as it is. */
shtc_status shtc_table_open(const shtc_table_spec *spec, int64_t last_step, shtc_table **table,
                            shtc_error *error);

/* The same, where the last `added` columns are new since some release. A table without them goes on
 * without them. */
shtc_status shtc_table_open_grown(const shtc_table_spec *spec, int added, int64_t last_step,
                                  shtc_table **table, shtc_error *error);

/* Accepts NULL. */
void shtc_table_close(shtc_table *table);

/* Readers see the row at once. After a failure all later calls fail in the same way, so the caller
 * may look at the status only now and then. */
shtc_status shtc_table_append(shtc_table *table, int64_t step, const double *values,
                              shtc_error *error);

/* Puts the rows on the disk. Call it before writing a checkpoint. */
shtc_status shtc_table_sync(shtc_table *table, shtc_error *error);

#endif
