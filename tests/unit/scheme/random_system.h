/* Seeded random systems and convex energies, as the text that a user would type. */
#ifndef SHTC_TESTS_SCHEME_RANDOM_SYSTEM_H
#define SHTC_TESTS_SCHEME_RANDOM_SYSTEM_H

#include <stdio.h>

#include "check.h"
#include "model/system.h"

/* Terms join only fields that agree in these, so that HTC, SIMM and walls can take the system.
 */
typedef struct {
    int size;
    bool half, place, is_axial;
} field_kind;

typedef struct {
    uint64_t seed;
    int count;
    struct {
        field_kind kind;
        char name[16], dual[16];
        shtc_text rate;
    } fields[SHTC_MAX_FIELDS];
    shtc_text energy;
    shtc_parameter parameters[2];
    shtc_definition materials[2]; /* whose values lie between 1 and 2 */
    shtc_scope scope;
    shtc_system *system;
} random_system;

#define ONE_OF(seed, ...)                                                                          \
    ((const char *[]){                                                                             \
        __VA_ARGS__}[random_below(seed, sizeof(const char *[]){__VA_ARGS__} / sizeof(char *))])

/* What a field of one kind gains from the dual of another: an operator, "" for a local term, or
 * NULL. */
static inline const char *link_of(field_kind to, field_kind from) {
    if (to.place == from.place)
        return to.size == from.size && to.is_axial == from.is_axial ? "" : NULL;
    if (to.half == from.half ||
        (to.size == 3) + (from.size == 3) != 1 + (to.is_axial != from.is_axial))
        return NULL;
    return to.size == from.size  ? "curl"
           : to.size < from.size ? "div"
           : to.size == 3        ? "grad"
                                 : "sym_grad";
}

static inline void join(random_system *made, int f, int g) {
    const field_kind kinds[2] = {made->fields[f].kind, made->fields[g].kind};
    const bool is_local = kinds[0].place == kinds[1].place, damps = kinds[0].half == kinds[1].half;
    const char *factor = is_local ? ONE_OF(&made->seed, "0.7", "k", "w", "k*(x > 0.4)", "r/w")
                                  : ONE_OF(&made->seed, "1", "1", "0.6", "c");
    for (int side = 0; side < 2; side++) {
        const int to = side ? g : f, from = side ? f : g;
        const bool flips = side && !damps && kinds[0].size == kinds[1].size;
        shtc_text_append(&made->fields[to].rate, " %c %s*%s(%s%s%s)", flips ? '-' : '+', factor,
                         link_of(kinds[side], kinds[!side]), made->fields[from].dual,
                         damps ? " - " : "", damps ? made->fields[to].dual : "");
    }
}

/* The second field is joined to the first by a derivative, and any other to some earlier one. */
static inline int add_field(random_system *made, int room) {
    const int f = made->count++, sizes[] = {1, 1, 3, 3, 6};
    field_kind *kind = &made->fields[f].kind;
    int partner = 0;
    do {
        *kind = (field_kind){.size = f == 0 ? 3 : sizes[random_below(&made->seed, 5)]};
        const int bits = f == 0 ? 0 : random_below(&made->seed, 8) | (f == 1) * 3;
        *kind = (field_kind){kind->size, bits & 1, bits & 2, bits & 4};
        partner = random_below(&made->seed, f);
    } while (f > 0 && (kind->size > room || !link_of(*kind, made->fields[partner].kind)));
    (void)snprintf(made->fields[f].name, sizeof made->fields[f].name, "q%c%c", 'a' + f / 26,
                   'a' + f % 26);
    (void)snprintf(made->fields[f].dual, sizeof made->fields[f].dual, "p%c%c", 'a' + f / 26,
                   'a' + f % 26);
    for (int g = 0; g < f; g++)
        if (g == partner ||
            (link_of(*kind, made->fields[g].kind) && random_below(&made->seed, f) < 2))
            join(made, f, g);
    if (random_below(&made->seed, 5) == 0)
        shtc_text_append(&made->fields[f].rate, " - %s*%s", ONE_OF(&made->seed, "k", "r"),
                         made->fields[f].dual);
    return kind->size;
}

/* A convex and growing function of a sum of squares is convex. */
static inline void add_energy(random_system *made, int f, bool is_linear, bool separates) {
    static const char *const shapes[][2] = {{"(", ")^2/4"},       {"k*(", ")^3"},
                                            {"sqrt(1 + ", ")"},   {"exp((", ")/2)"},
                                            {"(w + ", ")^1.3/2"}, {"kerr_energy(", ", w, k)"}};
    const char *name = made->fields[f].name;
    shtc_text_append(&made->energy, " + %s*%s^2", ONE_OF(&made->seed, "0.5", "c", "w", "0.5/r"),
                     name);
    if (is_linear || random_below(&made->seed, made->count) > 2)
        return;
    const int g = random_below(&made->seed, made->count), shape = random_below(&made->seed, 6);
    const field_kind own = made->fields[f].kind, other = made->fields[g].kind;
    const bool mixes = !separates || (own.half == other.half && own.place == other.place);
    shtc_text_append(&made->energy, " + %s%s^2 + %s^2%s", shapes[shape][0], name,
                     mixes ? made->fields[g].name : name, shapes[shape][1]);
}

/* Of at least 4 components. `made` must not move. With `separates`, the energy suits SIMM. */
static inline void make_random_system(random_system *made, uint64_t seed, int components,
                                      bool separates) {
    *made = (random_system){seed, .parameters = {{"c", 1.3, false}, {"k", 0.4, false}},
                            .materials = {{"w", NULL, false}, {"r", NULL, false}}};
    made->scope = (shtc_scope){made->parameters, 2, made->materials, 2, false, false, false};
    while (components > 0)
        components -= add_field(made, components);
    const bool is_linear = random_below(&made->seed, 4) == 0;
    shtc_error error;
    assert_succeeds(shtc_system_create(&made->system, &error), error);
    for (int f = 0; f < made->count; f++) {
        add_energy(made, f, is_linear, separates);
        const shtc_field_text text = {made->fields[f].name, made->fields[f].dual,
                                      made->fields[f].kind.size, 1,
                                      .rates = {made->fields[f].rate.data}};
        assert_succeeds(shtc_system_declare(made->system, &text, &error), error);
    }
    assert_succeeds(shtc_system_define(made->system, &made->scope, &(const char *){NULL}, &error),
                    error);
    assert_null(made->system->not_staggered);
    for (int axis = 0; axis < 3; axis++)
        assert_true(!made->system->no_walls[axis] && !made->system->no_staggered_walls[axis]);
}

static inline void free_random_system(random_system *made) {
    shtc_system_destroy(made->system);
    for (int f = 0; f < made->count; f++)
        shtc_text_free(&made->fields[f].rate);
    shtc_text_free(&made->energy);
}

#endif
