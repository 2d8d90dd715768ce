/* The operations that a graph is made of. */
#ifndef SHTC_FORMULA_OPERATION_H
#define SHTC_FORMULA_OPERATION_H

#include <stdbool.h>

/* X(ID, its shtc_op_ function in maths.h, operands, how a formula spells it, has a kink) */
#define SHTC_OPERATIONS(X)                                                                         \
    X(ADD, add, 2, "+", false)                                                                     \
    X(SUBTRACT, subtract, 2, "-", false)                                                           \
    X(MULTIPLY, multiply, 2, "*", false)                                                           \
    X(DIVIDE, divide, 2, "/", false)                                                               \
    X(POW, pow, 2, "^", false)                                                                     \
    X(LESS, less, 2, "<", true)                                                                    \
    X(LESS_EQUAL, less_equal, 2, "<=", true)                                                       \
    X(EQUAL, equal, 2, "==", true)                                                                 \
    X(UNEQUAL, unequal, 2, "!=", true)                                                             \
    X(SQRT, sqrt, 1, "sqrt", false)                                                                \
    X(CBRT, cbrt, 1, "cbrt", false)                                                                \
    X(EXP, exp, 1, "exp", false)                                                                   \
    X(EXPM1, expm1, 1, "expm1", false)                                                             \
    X(LOG, log, 1, "log", false)                                                                   \
    X(LOG1P, log1p, 1, "log1p", false)                                                             \
    X(LOG2, log2, 1, "log2", false)                                                                \
    X(LOG10, log10, 1, "log10", false)                                                             \
    X(SIN, sin, 1, "sin", false)                                                                   \
    X(COS, cos, 1, "cos", false)                                                                   \
    X(TAN, tan, 1, "tan", false)                                                                   \
    X(ASIN, asin, 1, "asin", false)                                                                \
    X(ACOS, acos, 1, "acos", false)                                                                \
    X(ATAN, atan, 1, "atan", false)                                                                \
    X(ATAN2, atan2, 2, "atan2", false)                                                             \
    X(SINH, sinh, 1, "sinh", false)                                                                \
    X(COSH, cosh, 1, "cosh", false)                                                                \
    X(TANH, tanh, 1, "tanh", false)                                                                \
    X(ASINH, asinh, 1, "asinh", false)                                                             \
    X(ACOSH, acosh, 1, "acosh", false)                                                             \
    X(ATANH, atanh, 1, "atanh", false)                                                             \
    X(ERF, erf, 1, "erf", false)                                                                   \
    X(ERFC, erfc, 1, "erfc", false)                                                                \
    X(ABS, fabs, 1, "abs", true)                                                                   \
    X(SIGN, sign, 1, "sign", true)                                                                 \
    X(FLOOR, floor, 1, "floor", true)                                                              \
    X(CEIL, ceil, 1, "ceil", true)                                                                 \
    X(ROUND, round, 1, "round", true)                                                              \
    X(MOD, mod, 2, "mod", true)                                                                    \
    X(MIN, min, 2, "min", true)                                                                    \
    X(MAX, max, 2, "max", true)                                                                    \
    X(SELECT, select, 3, "if", true)                                                               \
    X(KERR_ROOT, kerr_root, 1, "kerr_root", false)                                                 \
    X(KERR_INTEGRAL, kerr_integral, 2, "kerr_integral", false)                                     \
    X(LARGER, larger, 2, "max", true)                                                              \
    X(SMALLER, smaller, 2, "min", true)                                                            \
    X(COPY, copy, 1, "", false)

/* Calls an operation's function with as many of a, b and c as it takes. */
#define SHTC_CALL_1(f, a, b, c) shtc_op_##f(a)
#define SHTC_CALL_2(f, a, b, c) shtc_op_##f(a, b)
#define SHTC_CALL_3(f, a, b, c) shtc_op_##f(a, b, c)

#define SHTC_ENUMERATE(id, ...) SHTC_OP_##id,
typedef enum { SHTC_OP_NUMBER, SHTC_OP_INPUT, SHTC_OPERATIONS(SHTC_ENUMERATE) } shtc_op;

typedef struct {
    const char *function, *spelling;
    int operand_count;
    bool has_kink;
} shtc_operation;

/* Indexed by shtc_op. */
extern const shtc_operation shtc_operations[];

double shtc_operation_evaluate(shtc_op op, double a, double b, double c);

#endif
