/* The keys under `output`. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/quantity.h"
#include "case/sections.h"
#include "io/snapshot.h"

static const char *default_directory(shtc_reader *reader) {
    const char *slash = strrchr(reader->root.origin, '/');
    const char *name = slash ? slash + 1 : reader->root.origin;
    const char *dot = strrchr(name + strspn(name, "."), '.');
    return shtc_arena_print(&reader->arena, "out/%.*s", dot ? (int)(dot - name) : INT_MAX, name);
}

shtc_status shtc_read_directory(shtc_reader *reader, shtc_tree *node) {
    const char **directory = &reader->result->output.directory;
    *directory = default_directory(reader);
    if (node->kind != SHTC_NO_VALUE)
        SHTC_TRY(shtc_read_path(reader, node, directory));
    if (reader->directory && !reader->directory[strspn(reader->directory, " \t\n")])
        return shtc_fail(reader->error, SHTC_BAD_INPUT,
                         "the name of the output folder is empty; give a path");
    if (reader->directory)
        *directory = reader->directory;
    return shtc_record_value(reader, NULL, shtc_yaml_string(reader, *directory));
}

static shtc_status check_snapshot_count(shtc_reader *reader, const shtc_tree *node) {
    const shtc_case_output *output = &reader->result->output;
    const double regular = output->every > 0 ? reader->result->end_time / output->every : 0;
    if (regular + output->time_count + 1 > SHTC_MAX_SNAPSHOTS)
        return shtc_refuse(reader->error, node,
                           "this makes %.3g snapshots, and the limit is %d; raise output.every, "
                           "which is in simulated time",
                           regular + output->time_count + 1, SHTC_MAX_SNAPSHOTS);
    return SHTC_OK;
}

shtc_status shtc_read_every(shtc_reader *reader, shtc_tree *node) {
    double *every = &reader->result->output.every;
    if (node->kind == SHTC_NO_VALUE)
        return SHTC_OK;
    SHTC_TRY(shtc_read_positive(reader, node, every));
    SHTC_TRY(check_snapshot_count(reader, node));
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, *every));
}

static int compare_times(const void *a, const void *b) {
    const double first = *(const double *)a;
    const double second = *(const double *)b;
    return (first > second) - (first < second);
}

static int sort_distinct(double *times, int count) {
    qsort(times, (size_t)count, sizeof *times, compare_times);
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (kept == 0 || times[i] != times[kept - 1])
            times[kept++] = times[i];
    return kept;
}

shtc_status shtc_read_times(shtc_reader *reader, shtc_tree *node) {
    shtc_case_output *output = &reader->result->output;
    int count = 0;
    const shtc_tree *entry = shtc_first_entry(node, &count);
    if (node->kind == SHTC_NO_VALUE || count == 0)
        return SHTC_OK;
    SHTC_TRY(shtc_check_decimal_commas(reader, node));
    double *times = shtc_arena_allocate(&reader->arena, (size_t)count, sizeof *times);
    if (!times)
        return shtc_fail_memory(reader->error);
    for (int i = 0; i < count; i++, entry = entry->next) {
        SHTC_TRY(shtc_read_number(reader, entry, &times[i]));
        if (times[i] < 0)
            return shtc_refuse(reader->error, entry, "%s is negative; a run starts at time 0",
                               shtc_yaml_number(reader, times[i]));
    }
    output->times = times;
    output->time_count = sort_distinct(times, count);
    SHTC_TRY(check_snapshot_count(reader, node));
    return shtc_record_value(reader, NULL, shtc_yaml_numbers(reader, times, output->time_count));
}

static shtc_status read_steps_between(shtc_reader *reader, const shtc_tree *node, int *every) {
    SHTC_TRY(shtc_read_count(reader, node, 1, INT_MAX, every));
    return shtc_record_value(reader, NULL, shtc_yaml_number(reader, *every));
}

/* A row costs as much as ten steps of fdtd. */
shtc_status shtc_read_diagnostics_every(shtc_reader *reader, shtc_tree *node) {
    if (node->kind == SHTC_NO_VALUE) {
        node->kind = SHTC_SCALAR;
        node->text = reader->result->problem.method.name == SHTC_FDTD ? "100" : "10";
    }
    return read_steps_between(reader, node, &reader->result->output.diagnostics_every);
}

shtc_status shtc_read_probes_every(shtc_reader *reader, shtc_tree *node) {
    return read_steps_between(reader, node, &reader->result->output.probes_every);
}

static shtc_status choose_fields(shtc_reader *reader, const shtc_tree *node,
                                 const shtc_words *names, bool *chosen) {
    int count = 0;
    const shtc_tree *entry = shtc_first_entry(node, &count);
    if (count == 0)
        return shtc_refuse(reader->error, node, "the list is empty; %s",
                           shtc_words_advise(&reader->arena, names, "any of them"));
    for (int i = 0; i < count; i++, entry = entry->next) {
        int index = 0;
        SHTC_TRY(shtc_read_choice(reader, entry, names, &index));
        chosen[index] = true;
    }
    return SHTC_OK;
}

/* A name that a snapshot has another use for, such as a dual's, keeps that meaning. */
static void offer_materials(const shtc_reader *reader, shtc_words *names) {
    const shtc_tree *section = shtc_given(&reader->root, "materials");
    if (!section)
        return;
    SHTC_FOR_CHILDREN(entry, section) {
        if (!shtc_is_removed(entry) && !shtc_snapshot_reserves(entry->key))
            shtc_words_add(names, entry->key);
    }
}

static void choose_material(shtc_reader *reader, const char *name) {
    int m = 0;
    while (strcmp(reader->scope.definitions[m].name, name) != 0)
        m++;
    reader->scope.definitions[m].used = true;
    reader->result->output.selection.materials[m] = name;
}

shtc_status shtc_read_fields(shtc_reader *reader, shtc_tree *node) {
    const shtc_problem *problem = &reader->result->problem;
    shtc_selection *selection = &reader->result->output.selection;
    bool chosen[SHTC_MAX_QUANTITIES] = {0};
    shtc_quantity all[SHTC_MAX_QUANTITIES];
    const int count = shtc_quantity_list(problem->system, problem->method.name == SHTC_SIMM, all);
    shtc_words names = {0};
    for (int i = 0; i < count; i++)
        names.word[i] = all[i].name;
    offer_materials(reader, &names);
    for (int f = 0; node->kind == SHTC_NO_VALUE && f < problem->system->field_count; f++)
        chosen[f] = !problem->system->fields[f].text.is_internal;
    if (node->kind != SHTC_NO_VALUE)
        SHTC_TRY(choose_fields(reader, node, &names, chosen));
    memcpy(selection->quantities, chosen, (size_t)count);
    const char *spelt[SHTC_MAX_QUANTITIES] = {0};
    int spelt_count = 0;
    for (int i = 0; names.word[i]; i++) {
        if (chosen[i])
            spelt[spelt_count++] = shtc_yaml_name(reader, names.word[i]);
        if (chosen[i] && i >= count)
            choose_material(reader, names.word[i]);
    }
    return shtc_record_value(reader, NULL, shtc_yaml_list(reader, spelt, spelt_count));
}

shtc_status shtc_read_stride(shtc_reader *reader, shtc_tree *node) {
    const int dimension = reader->result->problem.domain.dimension;
    int *stride = reader->result->output.selection.stride;
    const shtc_tree *axes[3];
    SHTC_TRY(shtc_read_axes(reader, node, axes));
    double spelt[3];
    for (int axis = 0; axis < 3; axis++) {
        stride[axis] = 1;
        if (axis < dimension)
            SHTC_TRY(shtc_read_count(reader, axes[axis], 1, SHTC_MAX_AXIS_CELLS, &stride[axis]));
        spelt[axis] = stride[axis];
    }
    return shtc_record_value(reader, NULL, shtc_yaml_numbers(reader, spelt, dimension));
}

shtc_status shtc_read_box(shtc_reader *reader, shtc_tree *node) {
    const char *spelt = NULL;
    SHTC_TRY(shtc_select_box(reader, node, &reader->result->output.selection, &spelt));
    return spelt ? shtc_record_value(reader, NULL, spelt) : SHTC_OK;
}

shtc_status shtc_read_plane(shtc_reader *reader, shtc_tree *node) {
    const char *spelt = NULL;
    SHTC_TRY(
        shtc_select_plane(reader, node, "output.box", &reader->result->output.selection, &spelt));
    return spelt ? shtc_record_value(reader, NULL, spelt) : SHTC_OK;
}

shtc_status shtc_read_precision(shtc_reader *reader, shtc_tree *node) {
    static const shtc_words precisions = {{"double", "single"}};
    int choice = 0;
    SHTC_TRY(shtc_read_choice(reader, node, &precisions, &choice));
    reader->result->output.selection.single = choice == 1;
    return shtc_record_value(reader, NULL, precisions.word[choice]);
}
