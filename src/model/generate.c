/* Run at build time: writes the library of all named energies, so that they need no compiler. */
#include <stdio.h>
#include <stdlib.h>

#include "model/catalogue.h"
#include "model/library.h"

const shtc_library_entry shtc_kernel_table[] = {{0, NULL}};

/* Bit i of `materials` makes parameter i a material. No value reaches the emitted code. */
static shtc_status add_variant(shtc_library *library, const shtc_named_energy *named,
                               bool staggered, unsigned materials, shtc_error *error) {
    shtc_parameter parameters[SHTC_MAX_NAMED_PARAMETERS];
    shtc_definition definitions[SHTC_MAX_NAMED_PARAMETERS];
    shtc_scope scope = {.parameters = parameters, .definitions = definitions};
    for (int i = 0; i < named->parameter_count; i++) {
        const char *name = named->parameters[i].name;
        if (materials >> i & 1)
            definitions[scope.definition_count++] = (shtc_definition){.name = name};
        else
            parameters[scope.parameter_count++] = (shtc_parameter){.name = name, .value = 2};
    }
    const shtc_energy_spec spec = {shtc_system_find(named->system), named->name, scope, staggered,
                                   .with_flux = !staggered};
    shtc_energy *energy;
    SHTC_TRY(shtc_energy_create(&spec, &energy, error));
    shtc_library_add(library, energy);
    shtc_energy_destroy(energy);
    return SHTC_OK;
}

static shtc_status add_catalogue(shtc_library *library, shtc_error *error) {
    for (int i = 0; shtc_catalogue_at(i); i++) {
        const shtc_named_energy *named = shtc_catalogue_at(i);
        for (unsigned materials = 0; materials < 1U << named->parameter_count; materials++) {
            SHTC_TRY(add_variant(library, named, false, materials, error));
            if (!shtc_system_find(named->system)->is_fluid)
                SHTC_TRY(add_variant(library, named, true, materials, error));
        }
    }
    return SHTC_OK;
}

int main(int argc, char **argv) {
    shtc_library library = {0};
    shtc_error error = {.message = "cannot write the file that the one argument must name"};
    const shtc_status status = add_catalogue(&library, &error);
    shtc_library_finish(&library);
    FILE *file =
        argc == 2 && status == SHTC_OK && !library.source.failed ? fopen(argv[1], "w") : NULL;
    bool written = file && fputs(library.source.data, file) >= 0;
    written = file && fclose(file) == 0 && written;
    shtc_text_free(&library.source);
    if (!written)
        (void)fprintf(stderr, "generating kernels: %s\n", error.message);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
