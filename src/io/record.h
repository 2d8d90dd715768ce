/* A field as it is stored for the program's own use: whole, and at its own points. */
#ifndef SHTC_IO_RECORD_H
#define SHTC_IO_RECORD_H

#include "io/store.h"
#include "scheme/solver.h"

shtc_array shtc_record_array(const shtc_record *record);

/* The array of that name and shape, or NULL. */
const shtc_array *shtc_record_find(const shtc_contents *contents, const shtc_record *record);

/* Collective. */
shtc_status shtc_record_read(const shtc_h5_file *file, const shtc_array *array,
                             const shtc_field *field, shtc_error *error);

#endif
