/* What a solver keeps. One list drives allocation, the memory forecast and checkpoints. */
#ifndef SHTC_SCHEME_INVENTORY_H
#define SHTC_SCHEME_INVENTORY_H

#include "scheme/solver.h"

enum { SHTC_MAX_INVENTORY = 64 };

typedef struct {
    shtc_field *fields[SHTC_MAX_INVENTORY];
    int field_count;
    shtc_record records[SHTC_MAX_INVENTORY];
    int record_count;
    int other_components; /* doubles per point that are allocated elsewhere, as by PETSc */
} shtc_inventory;

/* Gives `field` its shape and lists it. Nothing is allocated yet. */
void shtc_inventory_field(shtc_inventory *inventory, shtc_field *field, shtc_place place,
                          shtc_storage storage, int components);

/* List a field or a number as one that later steps depend on. A field's record is named
 * NAME_cells or NAME_vertices. */
void shtc_inventory_record_field(shtc_inventory *inventory, const shtc_field *field,
                                 const char *format, ...) SHTC_PRINTF(3);
void shtc_inventory_record_number(shtc_inventory *inventory, double *number, const char *format,
                                  ...) SHTC_PRINTF(3);

/* It can fail on one rank alone. */
shtc_status shtc_inventory_allocate(shtc_inventory *inventory, shtc_grid *grid, shtc_error *error);
void shtc_inventory_free(shtc_inventory *inventory);

#endif
