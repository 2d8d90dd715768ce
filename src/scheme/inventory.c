#include "scheme/inventory.h"

#include <stdarg.h>
#include <stdio.h>

shtc_item *shtc_inventory_field(shtc_inventory *inventory, shtc_field *field, const char *name,
                                shtc_place place, shtc_storage storage, int components) {
    if (field->components != components)
        shtc_field_destroy(field);
    field->name = name;
    field->place = place;
    field->storage = storage;
    field->components = components;
    inventory->items[inventory->item_count] = (shtc_item){.field = field};
    return &inventory->items[inventory->item_count++];
}

void shtc_inventory_sparse(shtc_inventory *inventory, shtc_field *field, const char *name,
                           shtc_place place, const shtc_region *const *regions, int components) {
    shtc_inventory_field(inventory, field, name, place, SHTC_SPARSE, components);
    field->regions = regions;
}

void shtc_inventory_parts(shtc_inventory *inventory, const shtc_state *state, shtc_field *parts,
                          const char *name, shtc_set set) {
    for (int b = 0; b < state->block_count; b++) {
        const shtc_set own = set & shtc_state_block_set(state, b);
        parts[b].mostly_zero = shtc_state_mostly_zero(state, own);
        shtc_inventory_field(inventory, &parts[b], name, state->block[b]->place,
                             parts[b].mostly_zero ? SHTC_HALOED : SHTC_PLAIN, shtc_set_size(own));
    }
}

shtc_item *shtc_inventory_haloed(shtc_inventory *inventory, shtc_field *field, const char *name,
                                 shtc_place place, int components, shtc_halo_shape halo) {
    shtc_item *item = shtc_inventory_field(inventory, field, name, place, SHTC_HALOED, components);
    item->has_halo = components > 0;
    item->halo = halo;
    return item;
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

shtc_record *shtc_inventory_record_number(shtc_inventory *inventory, double *number,
                                          const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_record(inventory, (shtc_record){.number = number}, "", format, arguments);
    va_end(arguments);
    return &inventory->records[inventory->record_count - 1];
}

#define FOR_ITEMS(item, inventory)                                                                 \
    for (const shtc_item *item = (inventory)->items;                                               \
         item < (inventory)->items + (inventory)->item_count; item++)

static shtc_status allocate_fields(const shtc_inventory *inventory, shtc_grid *grid,
                                   shtc_error *error) {
    grid->swept_bytes = 0;
    FOR_ITEMS(item, inventory) {
        item->field->grid = grid;
        if (item->lender) {
            shtc_field_destroy(item->field);
            item->field->data = item->lender->data + item->first * grid->layout.halo_points;
        } else if (!item->field->allocation) {
            SHTC_TRY(shtc_field_allocate(item->field, grid, error));
        }
        grid->swept_bytes += item->lender ? 0 : shtc_field_bytes(item->field, &grid->layout);
    }
    return SHTC_OK;
}

shtc_status shtc_inventory_allocate(shtc_inventory *inventory, shtc_grid *grid, shtc_error *error) {
    SHTC_TRY(shtc_agree(grid->team.comm, allocate_fields(inventory, grid, error), error));
    FOR_ITEMS(item, inventory) {
        if (item->has_halo)
            SHTC_TRY(shtc_halo_create(item->field, &item->halo, &item->field->halo, error));
    }
    return SHTC_OK;
}

void shtc_inventory_touch(shtc_inventory *inventory) {
    FOR_ITEMS(item, inventory) {
        if (!inventory->is_touched && !item->lender)
            shtc_field_touch(item->field);
    }
    inventory->is_touched = true;
}

void shtc_inventory_reset(shtc_inventory *inventory) {
    inventory->is_touched = false;
    FOR_ITEMS(item, inventory) {
        shtc_halo_destroy(item->field->halo);
        item->field->halo = NULL;
    }
    inventory->item_count = inventory->record_count = inventory->other_components = 0;
}

void shtc_inventory_free(shtc_inventory *inventory) {
    FOR_ITEMS(item, inventory) {
        shtc_field_destroy(item->field);
    }
    shtc_inventory_reset(inventory);
}
