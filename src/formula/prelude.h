/* The text of base/rows.h and formula/maths.h, with which emitted C must begin. */
#ifndef SHTC_FORMULA_PRELUDE_H
#define SHTC_FORMULA_PRELUDE_H

#include "base/text.h"

void shtc_prelude_append(shtc_text *text);

#endif
