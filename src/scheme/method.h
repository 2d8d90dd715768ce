/* The choices that define a discretisation. */
#ifndef SHTC_SCHEME_METHOD_H
#define SHTC_SCHEME_METHOD_H

#include "model/system.h"

typedef enum { SHTC_SIMM, SHTC_HTC, SHTC_FDTD } shtc_scheme_name;
typedef enum { SHTC_CENTRAL_FLUX, SHTC_ABGRALL_FLUX } shtc_flux;

typedef enum {
    SHTC_AUTO_PRECONDITIONER,
    SHTC_BLOCK_PRECONDITIONER,
    SHTC_FFT_PRECONDITIONER,
    SHTC_ASSEMBLED_OPERATOR
} shtc_preconditioner;

typedef struct {
    shtc_scheme_name name;
    int order;                          /* in space: 2, 4, 6 or 8 */
    int time_order;                     /* SIMM and FDTD: 2 or 4; HTC: 2 to 8 */
    shtc_flux flux;                     /* HTC */
    bool relaxation;                    /* HTC and FDTD */
    shtc_preconditioner preconditioner; /* SIMM */
    bool dissipates;                    /* at shocks */
    double dt, cfl;                     /* 0 where not given; with both, the smaller step */
} shtc_method;

static inline shtc_arrangement shtc_method_arrangement(const shtc_method *method) {
    return method->name == SHTC_SIMM   ? SHTC_STAGGERED
           : method->name == SHTC_FDTD ? SHTC_YEE
                                       : SHTC_COLLOCATED;
}

static inline bool shtc_method_has_heat(const shtc_method *method, const shtc_system *system) {
    return method->dissipates || system->damping.count > 0;
}

/* HTC's general flux, rather than differences of the duals. */
static inline bool shtc_method_has_fluxes(const shtc_method *method, const shtc_system *system) {
    return system->is_fluid || (method->name == SHTC_HTC && method->flux == SHTC_ABGRALL_FLUX);
}

static inline const char *shtc_scheme_word(shtc_scheme_name name) {
    return name == SHTC_SIMM ? "simm" : name == SHTC_HTC ? "htc" : "fdtd";
}

#endif
