/* The systems. They are in a header so that a kernel can be compiled with a table as a constant;
 * everything else goes through shtc_system_at. */
#ifndef SHTC_MODEL_SYSTEM_TABLES_H
#define SHTC_MODEL_SYSTEM_TABLES_H

#include <stddef.h>

#include "model/system.h"

enum { X = 1, Y = 2, Z = 4 };

/* dv/dt + grad s = 0,  drho/dt + div u = 0 */
static const shtc_system acoustics = {
    .name = "acoustics",
    .summary = "nonlinear acoustics",
    .component_count = 4,
    .cell_count = 3,
    .field_count = 2,
    .components = {{"v1", "u1", X, {{3, 0, 0}, {1, 0, 0}}},
                   {"v2", "u2", Y, {{0, 3, 0}, {0, 1, 0}}},
                   {"v3", "u3", Z, {{0, 0, 3}, {0, 0, 1}}},
                   {"rho", "s", 0, {{0, 1, 2}, {1, 1, 1}}}},
    .fields = {{"v", "u", 0, 3, SHTC_GRAD_OF, "curl_v"},
               {"rho", "s", 3, 1, SHTC_NO_POTENTIAL, NULL}},
};

/* dB/dt + curl E = 0,  dD/dt - curl H = 0 */
static const shtc_system maxwell = {
    .name = "maxwell",
    .summary = "nonlinear Maxwell equations without charges",
    .component_count = 6,
    .cell_count = 3,
    .field_count = 2,
    .components = {{"B1", "H1", X, {{0, 5, 4}, {0, 1, -1}}},
                   {"B2", "H2", Y, {{5, 0, 3}, {-1, 0, 1}}},
                   {"B3", "H3", Z, {{4, 3, 0}, {1, -1, 0}}},
                   {"D1", "E1", Y | Z, {{0, 2, 1}, {0, -1, 1}}},
                   {"D2", "E2", X | Z, {{2, 0, 0}, {1, 0, -1}}},
                   {"D3", "E3", X | Y, {{1, 0, 0}, {-1, 1, 0}}}},
    .fields = {{"B", "H", 0, 3, SHTC_CURL_OF, "div_B"}, {"D", "E", 3, 3, SHTC_CURL_OF, "div_D"}},
};

/* dB/dt + curl E + grad xi = 0,   dpsi/dt + div E = 0,
 * dD/dt - curl H + grad eta = 0,  dphi/dt + div H = 0 */
static const shtc_system maxwell_glm = {
    .name = "maxwell-glm",
    .summary = "Maxwell equations with hyperbolic divergence cleaning",
    .component_count = 8,
    .cell_count = 4,
    .field_count = 4,
    .components = {{"B1", "H1", X, {{7, 6, 5}, {1, 1, -1}}},
                   {"B2", "H2", Y, {{6, 7, 4}, {-1, 1, 1}}},
                   {"B3", "H3", Z, {{5, 4, 7}, {1, -1, 1}}},
                   {"psi", "eta", X | Y | Z, {{4, 5, 6}, {1, 1, 1}}},
                   {"D1", "E1", Y | Z, {{3, 2, 1}, {1, -1, 1}}},
                   {"D2", "E2", X | Z, {{2, 3, 0}, {1, 1, -1}}},
                   {"D3", "E3", X | Y, {{1, 0, 3}, {-1, 1, 1}}},
                   {"phi", "xi", 0, {{0, 1, 2}, {1, 1, 1}}}},
    .fields = {{"B", "H", 0, 3, SHTC_CURL_OF, NULL},
               {"psi", "eta", 3, 1, SHTC_NO_POTENTIAL, NULL},
               {"D", "E", 4, 3, SHTC_CURL_OF, NULL},
               {"phi", "xi", 7, 1, SHTC_NO_POTENTIAL, NULL}},
};

/* dq/dt + div(q u) + (0, grad P, 0) = 0,  q = (rho, m, rhoS),  P = q.p - E */
static const shtc_system euler = {
    .name = "euler",
    .summary = "Euler equations of gas dynamics (HTC only)",
    .component_count = 5,
    .cell_count = 5,
    .field_count = 3,
    .is_fluid = true,
    .components = {{.name = "rho", .dual = "r"},
                   {.name = "m1", .dual = "u1", .odd = X},
                   {.name = "m2", .dual = "u2", .odd = Y},
                   {.name = "m3", .dual = "u3", .odd = Z},
                   {.name = "rhoS", .dual = "T"}},
    .fields = {{"rho", "r", 0, 1, SHTC_NO_POTENTIAL, NULL},
               {"m", "u", 1, 3, SHTC_NO_POTENTIAL, NULL},
               {"rhoS", "T", 4, 1, SHTC_NO_POTENTIAL, NULL}},
};

static const shtc_system *const systems[] = {&acoustics, &maxwell, &maxwell_glm, &euler};

enum { SYSTEM_COUNT = sizeof systems / sizeof systems[0] };

/* The indices of those that have rows, and so have kernels of their own. */
#define SHTC_WAVE_SYSTEMS(DO) DO(0) DO(1) DO(2)

#endif
