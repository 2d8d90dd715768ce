/* What a solver keeps. One list drives allocation, the memory forecast and checkpoints. */
#ifndef SHTC_SCHEME_INVENTORY_H
#define SHTC_SCHEME_INVENTORY_H

#include "scheme/solver.h"

enum { SHTC_MAX_INVENTORY = 96 };

typedef struct {
    shtc_field *field;
    bool has_halo;
    shtc_halo_shape halo;
    const shtc_field *lender; /* or NULL */
    int first;                /* of the lender's components */
} shtc_item;

typedef struct {
    shtc_item items[SHTC_MAX_INVENTORY];
    int item_count;
    shtc_record records[SHTC_MAX_INVENTORY];
    int record_count;
    int other_components; /* doubles per point that are allocated elsewhere, as by PETSc */
    bool is_touched;
} shtc_inventory;

/* Gives `field` its shape and lists it. Nothing is allocated yet, and if the field was listed
 * before with that shape, it keeps its values. */
shtc_item *shtc_inventory_field(shtc_inventory *inventory, shtc_field *field, const char *name,
                                shtc_place place, shtc_storage storage, int components);
void shtc_inventory_sparse(shtc_inventory *inventory, shtc_field *field, const char *name,
                           shtc_place place, const shtc_region *const *regions, int components);

/* A field for each block, for shtc_load and shtc_save. It is plain, unless some of its components
 * are mostly zero. */
void shtc_inventory_parts(shtc_inventory *inventory, const shtc_state *state, shtc_field *parts,
                          const char *name, shtc_set set);

/* A field whose halo the sweeps keep filled. */
shtc_item *shtc_inventory_haloed(shtc_inventory *inventory, shtc_field *field, const char *name,
                                 shtc_place place, int components, shtc_halo_shape halo);

/* List a field or a number as one that later steps depend on. A field's record is named
 * NAME_cells or NAME_vertices. */
void shtc_inventory_record_field(shtc_inventory *inventory, const shtc_field *field,
                                 const char *format, ...) SHTC_PRINTF(3);
shtc_record *shtc_inventory_record_number(shtc_inventory *inventory, double *number,
                                          const char *format, ...) SHTC_PRINTF(3);

/* Collective. The regions of sparse fields exist by now. */
shtc_status shtc_inventory_allocate(shtc_inventory *inventory, shtc_grid *grid, shtc_error *error);

/* Brings the fields into memory, unless that is done. It waits until the materials are folded, so
 * that those are never whole beside all the rest. */
void shtc_inventory_touch(shtc_inventory *inventory);

/* Empties the list, to be made anew; `free` also releases what the fields hold. */
void shtc_inventory_reset(shtc_inventory *inventory);
void shtc_inventory_free(shtc_inventory *inventory);

#endif
