/* --set KEY=VALUE. A null value stays in the tree, so that its key is checked like any other. */
#ifndef SHTC_CASE_OVERRIDE_H
#define SHTC_CASE_OVERRIDE_H

#include "case/reader.h"

shtc_status shtc_reader_override(shtc_reader *reader, const char *argument);

#endif
