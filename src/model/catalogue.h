/* The named energies. */
#ifndef SHTC_MODEL_CATALOGUE_H
#define SHTC_MODEL_CATALOGUE_H

#include "model/system.h"

enum { SHTC_MAX_NAMED_PARAMETERS = 4 };

typedef struct {
    const char *name;
    const char *system;
    const char *formula;
    int parameter_count;
    struct {
        const char *name;
        double value; /* NaN: no default, so the case must give it */
    } parameters[SHTC_MAX_NAMED_PARAMETERS];
} shtc_named_energy;

/* One entry per name and system; NULL past the last, or where there is none. */
const shtc_named_energy *shtc_catalogue_at(int index);
const shtc_named_energy *shtc_catalogue_find(const shtc_system *system, const char *name);

#endif
