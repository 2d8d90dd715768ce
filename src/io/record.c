#include "io/record.h"

#include <stdio.h>
#include <string.h>

#include "io/trade.h"

shtc_array shtc_record_array(const shtc_record *record) {
    const shtc_field *field = record->field;
    const shtc_domain *domain = &field->grid->domain;
    shtc_array array = {.role = SHTC_FIELD_ARRAY,
                        .place = field->place,
                        .dimension = domain->dimension,
                        .lattice.stride = {1, 1, 1},
                        .components = field->components};
    (void)snprintf(array.name, sizeof array.name, "%s", record->name);
    const bool is_boxed = field->storage == SHTC_BOXED;
    for (int axis = 0; axis < 3; axis++) {
        array.lattice.first[axis] = is_boxed ? field->box.start[axis] : 0;
        array.lattice.count[axis] =
            is_boxed ? field->box.size[axis] : shtc_domain_points(domain, field->place, axis);
    }
    return array;
}

const shtc_array *shtc_record_find(const shtc_contents *contents, const shtc_record *record) {
    const shtc_array *array = shtc_contents_find(contents, record->name),
                     wanted = shtc_record_array(record);
    const bool fits = array &&
                      memcmp(&array->lattice, &wanted.lattice, sizeof wanted.lattice) == 0 &&
                      array->place == wanted.place && array->components == wanted.components;
    return fits ? array : NULL;
}

shtc_status shtc_record_read(const shtc_h5_file *file, const shtc_array *array,
                             const shtc_field *field, shtc_error *error) {
    const shtc_group group = shtc_group_of_row(field->grid, array);
    shtc_stream stream = shtc_stream_open(file, array->name, array, group.share, error);
    while (shtc_stream_read(&stream))
        shtc_group_deliver(&group, &stream, 0,
                           (shtc_halo_part){.field = field, .count = field->components});
    return shtc_store_check(&stream);
}
