#include "io/scales.h"

#include <stdio.h>
#include <string.h>

static const char *const axis_scales[2][3] = {{"x", "y", "z"},
                                              {"x_vertex", "y_vertex", "z_vertex"}};
static const char vector_scale[] = "component", tensor_scale[] = "tensor_component";

static shtc_array named(const char *name, shtc_array array) {
    (void)snprintf(array.name, sizeof array.name, "%s", name);
    return array;
}

static shtc_array scale_of(shtc_array_role role, shtc_place place, int first, int stride,
                           int count) {
    return (shtc_array){.role = role,
                        .place = place,
                        .dimension = 1,
                        .lattice = {{first, 0, 0}, {stride, 1, 1}, {count, 1, 1}},
                        .components = 1};
}

int shtc_scales_list(const shtc_selection *selection, const shtc_domain *domain,
                     const shtc_quantity *quantities, int count,
                     shtc_array scales[SHTC_MAX_SCALES]) {
    bool used[2] = {false, false}, has_vector = false, has_tensor = false;
    for (int i = 0; i < count; i++) {
        used[quantities[i].place] = true;
        has_vector |= quantities[i].size == 3;
        has_tensor |= quantities[i].size == 6;
    }
    int listed = 0;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        const shtc_lattice lattice = shtc_selection_lattice(selection, domain, place);
        for (int axis = 0; used[place] && axis < domain->dimension && axis < 3; axis++)
            scales[listed++] = named(axis_scales[place][axis],
                                     scale_of((shtc_array_role)axis, place, lattice.first[axis],
                                              lattice.stride[axis], lattice.count[axis]));
    }
    if (has_vector)
        scales[listed++] = named(vector_scale, scale_of(SHTC_COMPONENT_SCALE, SHTC_CELLS, 1, 1, 3));
    if (has_tensor)
        scales[listed++] = named(tensor_scale, scale_of(SHTC_COMPONENT_SCALE, SHTC_CELLS, 1, 1, 6));
    return listed;
}

bool shtc_scales_reserve(const char *name) {
    for (int axis = 0; axis < 3; axis++)
        if (strcmp(name, axis_scales[SHTC_VERTICES][axis]) == 0)
            return true;
    return !strcmp(name, vector_scale) || !strcmp(name, tensor_scale);
}

shtc_array shtc_array_of_quantity(const shtc_selection *selection, const shtc_domain *domain,
                                  const shtc_quantity *quantity) {
    return named(quantity->name,
                 (shtc_array){.role = SHTC_FIELD_ARRAY,
                              .place = quantity->place,
                              .dimension = domain->dimension,
                              .lattice = shtc_selection_lattice(selection, domain, quantity->place),
                              .components = quantity->size,
                              .single = selection->single});
}
