/* What an input dataset turns out to be. One rank finds that out for all. */
#ifndef SHTC_IO_DATASET_FORM_H
#define SHTC_IO_DATASET_FORM_H

#include "io/array.h"
#include "io/dataset.h"

typedef struct {
    shtc_array array;
    bool is_chunked;
    int chunk[3]; /* points along x, y and z */
} shtc_dataset_form;

/* Not collective. Fails unless the dataset is fit for a field on `place`. */
shtc_status shtc_dataset_examine(const shtc_dataset_source *source, const shtc_domain *domain,
                                 shtc_place place, shtc_dataset_form *form, shtc_error *error);

#endif
