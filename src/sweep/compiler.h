/* Runs the C compiler, without a shell. */
#ifndef SHTC_SWEEP_COMPILER_H
#define SHTC_SWEEP_COMPILER_H

#include <stdint.h>

#include "base/error.h"

/* The loops are straight lines of explicit vectors, which -O2 only makes slower to compile. Older
 * GCCs clear the upper halves of AVX registers only among their expensive optimizations. */
#define SHTC_COMPILER_FLAGS                                                                        \
    "-std=gnu11 -O1 -fPIC -shared -ffp-contract=off -fno-math-errno -fno-trapping-math "           \
    "-fopenmp-simd -fno-ivopts -fexpensive-optimizations -w"

/* Of this CPU's vectors. On x86-64, level 1 is AVX2 and 2 is AVX-512; elsewhere there is only 0. */
int shtc_compiler_widest_level(void);

/* Makes the shared object `object` with $SHTC_CC, else $CC, else cc. What the compiler prints goes
 * to the file `log`, and its first error, or else its last line, into the message. */
shtc_status shtc_compiler_run(const char *source, const char *object, const char *log, int level,
                              shtc_error *error);

/* A hash of that command, and of the size and date of each program that it names here. */
uint64_t shtc_compiler_identity(void);

/* A hash that is the same on machines that can run one another's objects. */
uint64_t shtc_compiler_target(int level);

/* The value of an environment variable; NULL if it is unset or empty. */
const char *shtc_compiler_setting(const char *name);

#endif
