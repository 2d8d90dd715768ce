/* Compiled code on disk, found by hashes of its source and its compiler. */
#ifndef SHTC_SWEEP_CACHE_H
#define SHTC_SWEEP_CACHE_H

#include <stdbool.h>

#include "sweep/compiler.h"

#define SHTC_KERNEL_TABLE "shtc_kernels"

/* Opens the shared object of a source that defines that table, compiling it first if it is absent
 * and `may_build`. Failing that, another compiler's will do. The caller closes it with dlclose. On
 * failure `why` says what is missing. */
shtc_status shtc_cache_obtain(const char *source, int level, bool may_build, void **library,
                              shtc_error *why);

#endif
