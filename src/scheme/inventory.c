#include "scheme/inventory.h"

#include <stdarg.h>
#include <stdio.h>

void shtc_inventory_field(shtc_inventory *inventory, shtc_field *field, shtc_place place,
                          shtc_storage storage, int components) {
    *field = (shtc_field){.place = place, .storage = storage, .components = components};
    inventory->fields[inventory->field_count++] = field;
}

static void add_record(shtc_inventory *inventory, shtc_record record, const char *suffix,
                       const char *format, va_list arguments) {
    const int length = vsnprintf(record.name, sizeof record.name, format, arguments);
    (void)snprintf(record.name + length, sizeof record.name - (size_t)length, "%s", suffix);
    inventory->records[inventory->record_count++] = record;
}

void shtc_inventory_record_field(shtc_inventory *inventory, const shtc_field *field,
                                 const char *format, ...) {
    if (field->components == 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    add_record(inventory, (shtc_record){.field = field},
               field->place == SHTC_CELLS ? "_cells" : "_vertices", format, arguments);
    va_end(arguments);
}

void shtc_inventory_record_number(shtc_inventory *inventory, double *number, const char *format,
                                  ...) {
    va_list arguments;
    va_start(arguments, format);
    add_record(inventory, (shtc_record){.number = number}, "", format, arguments);
    va_end(arguments);
}

shtc_status shtc_inventory_allocate(shtc_inventory *inventory, shtc_grid *grid, shtc_error *error) {
    for (int i = 0; i < inventory->field_count; i++) {
        shtc_field *field = inventory->fields[i];
        SHTC_TRY(
            shtc_field_create(grid, field->place, field->storage, field->components, field, error));
    }
    return SHTC_OK;
}

void shtc_inventory_free(shtc_inventory *inventory) {
    for (int i = 0; i < inventory->field_count; i++)
        shtc_field_destroy(inventory->fields[i]);
}
