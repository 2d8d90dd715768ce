#ifndef SHTC_TESTS_NAMED_SYSTEM_H
#define SHTC_TESTS_NAMED_SYSTEM_H

#include <string.h>

#include "model/system.h"

/* NULL for an unknown name. */
static inline const shtc_system *named_system(const char *name) {
    int index = 0;
    while (shtc_system_at(index) && strcmp(shtc_system_at(index)->name, name) != 0)
        index++;
    return shtc_system_at(index);
}

#endif
