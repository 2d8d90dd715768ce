/* How large a case may be. docs/case-file.md states these. */
#ifndef SHTC_CASE_LIMITS_H
#define SHTC_CASE_LIMITS_H

enum {
    SHTC_MAX_CASE_BYTES = 1 << 20,
    SHTC_MAX_CASE_DEPTH = 16,
    SHTC_MAX_ALIASES = 1000,  /* and as many anchors */
    SHTC_MAX_ENTRIES = 10000, /* of one list or mapping */
    SHTC_MAX_COPIES = 100000, /* values that aliases stand for, in all */
    SHTC_MAX_PARAMETERS = 1000,
    SHTC_MAX_MONITORS = 100,
    SHTC_MAX_FOURIER_MAPS = 1000, /* of one monitor: HDF5 lists them all in each scale */
    SHTC_MAX_WARNINGS = 64,
    SHTC_MAX_NAME_LENGTH = 63,
    SHTC_MAX_SNAPSHOTS = 1000000, /* their names have six digits */
    SHTC_MAX_AXIS_CELLS = 1 << 30 /* so that an index with its halo fits an int */
};

#define SHTC_MAX_CELLS 1e15 /* so that a count of bytes fits 64 bits */
#define SHTC_MAX_STEPS 1e15 /* beyond which a step no longer advances the time */
#define SHTC_MAX_CFL 1e8    /* its square, the condition of SIMM's system, uses up all digits */

#endif
