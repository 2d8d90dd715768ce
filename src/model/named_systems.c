/* The named systems, in the text that a case may use for one of its own. */
#include "model/system.h"

enum { SCALAR = 1, VECTOR = 3, SYMMETRIC = 6, MOST_FIELDS = 4 };

static const struct {
    const char *name, *summary;
    shtc_field_text fields[MOST_FIELDS];
    bool is_fluid;
} texts[] = {
    {"acoustics", "nonlinear acoustics",
     .fields = {{"v", "u", VECTOR, 1, .rates = {"-grad(s)"}},
                {"rho", "s", SCALAR, 1, .rates = {"-div(u)"}}}},
    {"maxwell", "nonlinear Maxwell equations without charges",
     .fields = {{"B", "H", VECTOR, 1, .rates = {"-curl(E)"}},
                {"D", "E", VECTOR, 1, .rates = {"curl(H)"}}}},
    {"maxwell-glm", "Maxwell equations with hyperbolic divergence cleaning",
     .fields = {{"B", "H", VECTOR, 1, .rates = {"-curl(E) - grad(xi)"}},
                {"psi", "eta", SCALAR, 1, .rates = {"-div(E)"}},
                {"D", "E", VECTOR, 1, .rates = {"curl(H) - grad(eta)"}},
                {"phi", "xi", SCALAR, 1, .rates = {"-div(H)"}}}},
    /* dq/dt + div(q u) + (0, grad P, 0) = 0, with P = q.p - E, is not linear in the duals. */
    {"euler", "Euler equations of gas dynamics (HTC only)",
     .fields = {{"rho", "r", .size = SCALAR},
                {"m", "u", .size = VECTOR},
                {"rhoS", "T", .size = SCALAR}},
     .is_fluid = true},
    {"elasticity", "elastic waves in a solid",
     .fields = {{"m", "u", VECTOR, 1, .rates = {"div(stress)"}},
                {"e", "stress", SYMMETRIC, 1, .rates = {"sym_grad(u)"}}}},
};

enum { COUNT = sizeof texts / sizeof texts[0] };

static shtc_status build(int index, shtc_system **system, shtc_error *error) {
    const char *culprit = NULL;
    SHTC_TRY(shtc_system_create(system, error));
    (*system)->name = texts[index].name;
    (*system)->summary = texts[index].summary;
    (*system)->is_fluid = texts[index].is_fluid;
    for (int f = 0; f < MOST_FIELDS && texts[index].fields[f].name; f++)
        SHTC_TRY(shtc_system_declare(*system, &texts[index].fields[f], error));
    return shtc_system_define(*system, &(shtc_scope){0}, &culprit, error);
}

static shtc_system *systems[COUNT];

shtc_status shtc_systems_prepare(shtc_error *error) {
    for (int index = 0; index < COUNT; index++) {
        const shtc_status status = systems[index] ? SHTC_OK : build(index, &systems[index], error);
        if (status != SHTC_OK) {
            shtc_system_destroy(systems[index]);
            systems[index] = NULL;
            return status;
        }
    }
    return SHTC_OK;
}

const shtc_system *shtc_system_at(int index) {
    const bool exists = index >= 0 && index < COUNT;
    return exists && shtc_systems_prepare(&(shtc_error){0}) == SHTC_OK ? systems[index] : NULL;
}
