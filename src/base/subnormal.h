/* The tails of a wave front decay into subnormal numbers, which some CPUs take a hundred times
 * longer over. */
#ifndef SHTC_BASE_SUBNORMAL_H
#define SHTC_BASE_SUBNORMAL_H

#include <stdint.h>

/* Makes this thread treat them as zero, on x86-64 and AArch64. Returns the mode to restore. */
uint64_t shtc_subnormals_flush(void);
void shtc_subnormals_restore(uint64_t mode);

#endif
