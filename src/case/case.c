#include "case/case.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "case/keys.h"
#include "case/override.h"
#include "case/sections.h"

shtc_status shtc_case_read_file(const char *path, shtc_text *bytes, shtc_error *error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return shtc_fail(error, SHTC_FILE_ERROR, "%s: cannot open the case file: %s", path,
                         strerror(errno));
    size_t total = 0;
    while (total <= SHTC_MAX_CASE_BYTES && !feof(file) && !ferror(file)) {
        char block[4096];
        const size_t count = fread(block, 1, sizeof block, file);
        shtc_text_append_bytes(bytes, block, count);
        total += count;
    }
    const int cause = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (cause)
        return shtc_fail(error, SHTC_FILE_ERROR, "%s: cannot read the case file: %s", path,
                         strerror(cause));
    if (bytes->failed)
        return shtc_fail_memory(error);
    if (strncmp(shtc_text_string(bytes), "\x89HDF", 4) == 0)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "%s: this is an HDF5 file, not a case; give a YAML file", path);
    if (total > SHTC_MAX_CASE_BYTES)
        return shtc_fail(
            error, SHTC_BAD_INPUT,
            "%s: a case file is limited to %d bytes; put large data in an HDF5 dataset", path,
            SHTC_MAX_CASE_BYTES);
    return SHTC_OK;
}

static shtc_status read_tree(shtc_reader *reader, const shtc_case_source *source) {
    shtc_tree *root = &reader->root;
    *root = (shtc_tree){
        .text = "", .origin = shtc_arena_print(&reader->arena, "%s", source->path), .line = 1};
    SHTC_TRY(shtc_tree_parse(&reader->arena, source->bytes, source->length, root, reader->error));
    SHTC_TRY(shtc_check_mapping(reader, root, "system"));
    if (root->count == 0 && source->override_count == 0)
        return shtc_refuse(
            reader->error, root,
            "the case is empty; give at least system, energy, grid, scheme and time");
    for (int i = 0; i < source->override_count; i++)
        SHTC_TRY(shtc_reader_override(reader, source->overrides[i]));
    return SHTC_OK;
}

/* A run is resumed from this text, in which ranges are spelt out and overrides take their place. */
static shtc_status check_written(shtc_reader *reader, const char *text) {
    if (strlen(text) > SHTC_MAX_CASE_BYTES)
        return shtc_refuse(
            reader->error, &reader->root,
            "written out in full, the case exceeds the limit of %d bytes; shorten it",
            SHTC_MAX_CASE_BYTES);
    shtc_tree written = {
        .text = "",
        .origin = shtc_arena_print(&reader->arena, "%s, written out in full", reader->root.origin)};
    shtc_arena arena = {0};
    shtc_status status = shtc_tree_parse(&arena, text, strlen(text), &written, reader->error);
    if (arena.failed)
        status = shtc_fail_memory(reader->error);
    shtc_arena_free(&arena);
    return status;
}

static shtc_status read_case(shtc_reader *reader, const shtc_case_source *source) {
    shtc_case *result = reader->result;
    result->warnings =
        shtc_arena_allocate(&reader->arena, SHTC_MAX_WARNINGS, sizeof *result->warnings);
    if (!result->warnings)
        return shtc_fail_memory(reader->error);
    if (source->directory)
        reader->directory = shtc_arena_print(&reader->arena, "%s", source->directory);
    SHTC_TRY(read_tree(reader, source));
    SHTC_TRY(shtc_reader_read_keys(reader));
    SHTC_TRY(shtc_reader_create_energy(reader));
    SHTC_TRY(shtc_reader_check_unused(reader));
    result->text = shtc_settings_text(reader);
    return check_written(reader, result->text);
}

shtc_status shtc_case_create(const shtc_case_source *source, shtc_case **result,
                             shtc_error *error) {
    *result = NULL;
    shtc_case *the_case = calloc(1, sizeof *the_case);
    shtc_reader *reader = calloc(1, sizeof *reader);
    if (!the_case || !reader) {
        free(the_case);
        free(reader);
        return shtc_fail_memory(error);
    }
    the_case->reader = reader;
    reader->result = the_case;
    reader->error = error;
    shtc_status status = read_case(reader, source);
    reader->error = NULL;
    if (reader->arena.failed)
        status = shtc_fail_memory(error);
    if (status == SHTC_OK)
        *result = the_case;
    else
        shtc_case_destroy(the_case);
    return status;
}

void shtc_case_destroy(shtc_case *the_case) {
    if (!the_case)
        return;
    shtc_reader *reader = the_case->reader;
    for (int i = 0; i < reader->formula_count; i++)
        shtc_formula_destroy(reader->formulas[i]);
    if (the_case->energy)
        shtc_energy_destroy(the_case->energy);
    shtc_system_destroy(reader->own_system);
    shtc_system_destroy(reader->medium.system);
    shtc_arena_free(&reader->arena);
    free(reader);
    free(the_case);
}

const char *shtc_case_initial_key(const shtc_case *the_case, int component) {
    const shtc_system *system = the_case->problem.system;
    if (component >= 0 && the_case->initial[component].key)
        return the_case->initial[component].key;
    for (int i = 0; i < system->field_count; i++) {
        const shtc_system_field *field = &system->fields[i];
        if (component >= field->first && component < field->first + field->size &&
            the_case->initial_vectors[i].key)
            return the_case->initial_vectors[i].key;
    }
    return "initial";
}

static shtc_status check_frequencies(const shtc_case *the_case, const shtc_monitor_spec *monitor,
                                     double dt, shtc_error *error) {
    enum { LEAST_STEPS = 4 }; /* in a period */
    double highest = 0;
    for (int f = 0; f < monitor->tally.frequency_count; f++)
        highest = fmax(highest, monitor->tally.frequencies[f]);
    if (highest * dt * LEAST_STEPS <= 1)
        return SHTC_OK;
    shtc_error_set(error, SHTC_BAD_INPUT,
                   "a step of %.3g cannot resolve the frequency %.6g, whose period needs at least "
                   "%d; stay below %.3g, in cycles per unit of time, or use a smaller step",
                   dt, highest, LEAST_STEPS, 0.99 / (LEAST_STEPS * dt));
    char key[SHTC_MAX_NAME_LENGTH + 32];
    (void)snprintf(key, sizeof key, "monitors.%s.frequencies", monitor->name);
    shtc_case_blame(the_case, key, error);
    return SHTC_BAD_INPUT;
}

shtc_status shtc_case_check_step(const shtc_case *the_case, double dt, shtc_error *error) {
    for (int m = 0; m < the_case->monitor_count; m++)
        SHTC_TRY(check_frequencies(the_case, &the_case->monitors[m], dt, error));
    if (the_case->end_time <= SHTC_MAX_STEPS * dt)
        return SHTC_OK;
    shtc_error_set(error, SHTC_BAD_INPUT,
                   "this gives a step of %.3g, so reaching time.end would take more than %g steps; "
                   "use a larger time.cfl or an earlier end, and check the units",
                   dt, SHTC_MAX_STEPS);
    shtc_case_blame(the_case, "time.cfl", error);
    return SHTC_BAD_INPUT;
}

shtc_status shtc_case_check_continues(const shtc_case *the_case, const char *stored_text,
                                      shtc_continuation continuation, shtc_error *error) {
    const shtc_case_source source = {
        .path = "the case in the checkpoint", .bytes = stored_text, .length = strlen(stored_text)};
    shtc_case *stored = NULL;
    SHTC_TRY(shtc_case_create(&source, &stored, error));
    const shtc_status status = shtc_settings_compare(
        the_case, stored,
        continuation == SHTC_CASE_RESUME ? SHTC_FIXES_COLUMNS : SHTC_FIXES_PHYSICS, error);
    shtc_case_destroy(stored);
    return status;
}
