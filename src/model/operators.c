/* The operators of vector calculus. A symmetric tensor is stored as 11 22 33 23 13 12. */
#include "model/system.h"

#define OPERATOR(rows, terms)                                                                      \
    { rows, sizeof(terms) / sizeof(terms)[0], terms }

enum { X, Y, Z };
enum { XX, YY, ZZ, YZ, XZ, XY };

static const shtc_term gradient[] = {{X, 0, X, 1}, {Y, 0, Y, 1}, {Z, 0, Z, 1}};
static const shtc_term curl[] = {{X, Z, Y, 1}, {X, Y, Z, -1}, {Y, Z, X, -1},
                                 {Y, X, Z, 1}, {Z, Y, X, 1},  {Z, X, Y, -1}};
static const shtc_term divergence[] = {{0, X, X, 1}, {0, Y, Y, 1}, {0, Z, Z, 1}};
static const shtc_term symmetric_gradient[] = {{XX, X, X, 1},   {YY, Y, Y, 1},   {ZZ, Z, Z, 1},
                                               {YZ, Z, Y, 0.5}, {YZ, Y, Z, 0.5}, {XZ, Z, X, 0.5},
                                               {XZ, X, Z, 0.5}, {XY, Y, X, 0.5}, {XY, X, Y, 0.5}};
static const shtc_term tensor_divergence[] = {{X, XX, X, 1}, {X, XY, Y, 1}, {X, XZ, Z, 1},
                                              {Y, XY, X, 1}, {Y, YY, Y, 1}, {Y, YZ, Z, 1},
                                              {Z, XZ, X, 1}, {Z, YZ, Y, 1}, {Z, ZZ, Z, 1}};

const shtc_operator shtc_gradient = OPERATOR(3, gradient);
const shtc_operator shtc_curl = OPERATOR(3, curl);
const shtc_operator shtc_divergence = OPERATOR(1, divergence);
const shtc_operator shtc_symmetric_gradient = OPERATOR(6, symmetric_gradient);
const shtc_operator shtc_tensor_divergence = OPERATOR(3, tensor_divergence);
