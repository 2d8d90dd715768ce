#include "formula/operation.h"

#include <math.h>

#include "formula/maths.h"

#define DESCRIBE(id, f, operands, spelling, kink) [SHTC_OP_##id] = {#f, spelling, operands, kink},
const shtc_operation shtc_operations[] = {SHTC_OPERATIONS(DESCRIBE)};

#define EVALUATE(id, f, operands, ...)                                                             \
    case SHTC_OP_##id:                                                                             \
        return SHTC_CALL_##operands(f, a, b, c);

double shtc_operation_evaluate(shtc_op op, double a, double b, double c) {
    switch (op) {
        SHTC_OPERATIONS(EVALUATE)
    default:
        return NAN;
    }
}
