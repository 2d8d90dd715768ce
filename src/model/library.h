/* A library of kernels: a C file whose table finds each kernel by a hash of its source. One is
 * made at build time for all named energies, and one at run time for each typed energy. */
#ifndef SHTC_MODEL_LIBRARY_H
#define SHTC_MODEL_LIBRARY_H

#include "model/kernels.h"

typedef struct {
    unsigned long long hash;
    shtc_kernel *kernel; /* NULL ends a table */
} shtc_library_entry;

/* Every library's table has this name; the one linked in is that of the named energies. */
extern const shtc_library_entry shtc_kernel_table[];

/* Start from {0}. */
typedef struct {
    shtc_text source, table;
} shtc_library;

/* Adds those of the energy's kernels that are new. */
void shtc_library_add(shtc_library *library, const shtc_energy *energy);

/* Leaves only `source`, complete, for the caller to check and free. */
void shtc_library_finish(shtc_library *library);

/* Gives the energy its machine code. If a kernel is missing, it is left wholly interpreted. */
bool shtc_library_bind(const shtc_library_entry *table, shtc_energy *energy);

#endif
