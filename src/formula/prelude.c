#include "formula/prelude.h"

static const unsigned char prelude[] = {
#include "prelude.inc"
};

void shtc_prelude_append(shtc_text *text) {
    shtc_text_append(text, "#undef SHTC_VECTOR_MATHS\n#define SHTC_VECTOR_MATHS %d\n",
                     SHTC_VECTOR_MATHS);
    shtc_text_append_bytes(text, (const char *)prelude, sizeof prelude);
}
