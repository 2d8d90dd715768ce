/* The numbered snapshots of a run, and the XDMF file that lists them. */
#ifndef SHTC_IO_SNAPSHOT_H
#define SHTC_IO_SNAPSHOT_H

#include "io/selection.h"
#include "scheme/state.h"

typedef struct shtc_series shtc_series;

/* The pointers are borrowed for the life of the series. */
typedef struct {
    const char *folder; /* the output folder */
    const shtc_state *state;
    shtc_selection selection;
    const char *case_text;
    const shtc_given_material *materials; /* by definition; those of the selection are read */
} shtc_series_spec;

/* Collective. Goes on after the first `kept` snapshots: 0 for a new run, and the count at the
 * checkpoint for a resumed one. Removes later ones, and lists the kept ones that can be read. */
shtc_status shtc_series_open(const shtc_series_spec *spec, int64_t kept, shtc_series **series,
                             shtc_error *error);
void shtc_series_close(shtc_series *series);

/* Collective. Writes the state as the next snapshot. Uses the state's scratch. */
shtc_status shtc_series_write(shtc_series *series, shtc_error *error);

/* The number of the next snapshot. */
int64_t shtc_series_count(const shtc_series *series);

/* The bytes of field data in one snapshot. */
int64_t shtc_snapshot_bytes(const shtc_selection *selection, const shtc_domain *domain,
                            const shtc_system *system, bool staggered);

/* Whether a snapshot has another use for a name, so that no field can bear it. */
bool shtc_snapshot_reserves(const char *name);

#endif
