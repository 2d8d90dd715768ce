#include "base/subnormal.h"

#if defined(__SSE2__)
#include <xmmintrin.h>

enum { FLUSH = 0x8000 | 0x40 }; /* FTZ and DAZ of MXCSR */

static uint64_t read_mode(void) {
    return _mm_getcsr();
}

void shtc_subnormals_restore(uint64_t mode) {
    _mm_setcsr((unsigned)mode);
}
#elif defined(__aarch64__)
enum { FLUSH = 1 << 24 }; /* FZ of FPCR */

static uint64_t read_mode(void) {
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}

void shtc_subnormals_restore(uint64_t mode) {
    __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory");
}
#else
enum { FLUSH = 0 };

static uint64_t read_mode(void) {
    return 0;
}

void shtc_subnormals_restore(uint64_t mode) {
    (void)mode;
}
#endif

uint64_t shtc_subnormals_flush(void) {
    const uint64_t mode = read_mode();
    shtc_subnormals_restore(mode | FLUSH);
    return mode;
}
