#include "run/input_files.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "grid/resample.h"
#include "run/input.h"

typedef struct {
    bool is_missing;
    bool is_same; /* the file that the checkpoint's case names, under any of its names */
} standing;

static standing look_up(const shtc_team *team, const char *path, const char *earlier_path) {
    standing file = {.is_same = strcmp(path, earlier_path) == 0};
    if (team->rank == 0) {
        struct stat now, earlier;
        if (stat(path, &now) != 0)
            file.is_missing = errno == ENOENT || errno == ENOTDIR;
        else if (stat(earlier_path, &earlier) == 0)
            file.is_same = now.st_dev == earlier.st_dev && now.st_ino == earlier.st_ino;
    }
    MPI_Bcast(&file, sizeof file, MPI_BYTE, 0, team->comm);
    return file;
}

static shtc_status fail_material(const shtc_dataset_source *source, const shtc_field *field,
                                 const shtc_span *span, int point, const double values[2],
                                 shtc_error *error) {
    int index[3];
    shtc_text place = {0};
    shtc_grid_locate(field->grid, span, field->place, point, index);
    shtc_domain_describe(&field->grid->domain, field->place, index, &place);
    shtc_error_set(error, SHTC_BAD_INPUT,
                   "%s in %s gives %.15g at %s, where the checkpoint has %.15g", source->dataset,
                   source->file, values[0], shtc_text_string(&place), values[1]);
    shtc_text_free(&place);
    return SHTC_BAD_INPUT;
}

/* To round-off, since the mean of neighbours need not be summed alike in every release. */
static shtc_status compare_owned(const shtc_dataset_source *source, const shtc_field *read,
                                 const shtc_field *materials, int component, shtc_error *error) {
    SHTC_FOR_SPANS(span, read->grid) {
        const double *now = shtc_row(shtc_field_rows(read, span), 0);
        const double *stored = shtc_row(shtc_field_rows(materials, span), component);
        for (int i = 0; i < span->count; i++)
            if (span->mask[read->place][i] != 0 &&
                !(fabs(now[i] - stored[i]) <= 1e-14 * fabs(stored[i])))
                return fail_material(source, read, span, i, (double[]){now[i], stored[i]}, error);
    }
    return SHTC_OK;
}

static shtc_status compare_rows(const shtc_state *state, int definition,
                                const shtc_dataset_source *source, const shtc_field *voxels,
                                shtc_error *error) {
    for (int b = 0; b < state->block_count; b++)
        for (int m = 0; m < state->block[b]->material_count; m++) {
            const shtc_block_material *row = &state->block[b]->materials[m];
            if (row->definition != definition)
                continue;
            shtc_resample(&(shtc_halo_part){voxels, 0, 1, NULL}, NULL, row->offset,
                          &state->scratch[b], 0);
            SHTC_TRY(shtc_agree(
                state->grid->team.comm,
                compare_owned(source, &state->scratch[b], &state->materials[b], m, error), error));
        }
    return SHTC_OK;
}

static shtc_status compare_material(const shtc_simulation *simulation, int definition,
                                    shtc_error *error) {
    const shtc_dataset_source source =
        shtc_input_material_dataset(simulation->the_case, definition);
    shtc_field voxels = {0};
    shtc_status status = shtc_dataset_load(&source, simulation->state->grid, &voxels, error);
    if (status == SHTC_OK)
        status = compare_rows(simulation->state, definition, &source, &voxels, error);
    shtc_field_destroy(&voxels);
    return status;
}

/* `status` and `why` are the outcome of comparing a file with the checkpoint. */
static shtc_status judge(const shtc_simulation *simulation, const char *key, standing file,
                         shtc_status status, shtc_error why, shtc_error *error) {
    if (status == SHTC_OK)
        return SHTC_OK;
    shtc_case_blame(simulation->the_case, key, &why);
    if (!file.is_same)
        return shtc_fail(error, status,
                         "%s; a run cannot continue with other data, so name the earlier file "
                         "again, or start a new run",
                         why.message);
    shtc_tell(simulation->listener, SHTC_WARNING,
              "%s; the file has changed, and the run goes on from the checkpoint without it; to "
              "use the file, start a new run",
              why.message);
    return SHTC_OK;
}

/* False for a file that is missing. Where its name is new, that may be a slip. */
static bool is_there(const shtc_simulation *simulation, const char *path, standing file) {
    if (file.is_missing && !file.is_same)
        shtc_tell(simulation->listener, SHTC_REPORT,
                  "There is no %s; the checkpoint has all that the run needs.", path);
    return !file.is_missing;
}

static shtc_status check_material(const shtc_simulation *simulation, int definition,
                                  const shtc_case *earlier, shtc_error *error) {
    const shtc_case_data *material = &simulation->the_case->materials[definition];
    const char *earlier_path = "";
    for (int m = 0; m < earlier->material_count; m++)
        if (earlier->materials[m].dataset.file &&
            strcmp(earlier->materials[m].key, material->key) == 0)
            earlier_path = earlier->materials[m].dataset.file;
    const standing file =
        look_up(&simulation->state->grid->team, material->dataset.file, earlier_path);
    if (!is_there(simulation, material->dataset.file, file))
        return SHTC_OK;
    shtc_error why = {0};
    const shtc_status status = compare_material(simulation, definition, &why);
    return judge(simulation, material->key, file, status, why, error);
}

typedef struct {
    shtc_dataset_source source; /* with no file if the case has no such dataset */
    const char *key;
    shtc_number checksum; /* as a checkpoint names it */
} initial_dataset;

static initial_dataset material_dataset_of(const shtc_case *the_case, int definition) {
    initial_dataset data = {0};
    if (definition >= the_case->material_count)
        return data;
    data.source = shtc_input_material_dataset(the_case, definition);
    data.key = the_case->materials[definition].key;
    (void)snprintf(data.checksum.name, sizeof data.checksum.name, "material_checksum_%d",
                   definition);
    return data;
}

/* Those of the components, then those of whole vectors, and last the materials. */
static initial_dataset initial_dataset_of(const shtc_case *the_case, int index) {
    const shtc_system *system = the_case->problem.system;
    const int field = index - system->component_count;
    initial_dataset data = {0};
    if (index >= SHTC_FIRST_MATERIAL_DATASET)
        return material_dataset_of(the_case, index - SHTC_FIRST_MATERIAL_DATASET);
    if (field >= system->field_count)
        return data;
    data.source = field < 0 ? shtc_input_component_dataset(the_case, index)
                            : shtc_input_vector_dataset(the_case, field);
    data.key = shtc_case_initial_key(the_case, field < 0 ? index : system->fields[field].first);
    (void)snprintf(data.checksum.name, sizeof data.checksum.name, "initial_checksum_%s",
                   field < 0 ? system->components[index].name : system->fields[field].name);
    return data;
}

void shtc_input_files_store(const shtc_simulation *simulation, shtc_numbers *numbers) {
    for (int i = 0; i < SHTC_MAX_INITIAL_DATASETS; i++) {
        shtc_number number = initial_dataset_of(simulation->the_case, i).checksum;
        number.value = simulation->initial_checksums[i];
        if (number.value != 0)
            numbers->items[numbers->count++] = number;
    }
}

static shtc_status read_through(const shtc_state *state, int index,
                                const shtc_dataset_source *source, shtc_error *error) {
    const int field = index - state->system->component_count;
    if (index < SHTC_FIRST_MATERIAL_DATASET) {
        const int first = field < 0 ? index : state->system->fields[field].first;
        return shtc_dataset_read(source, &state->scratch[shtc_state_block_of(state, first)], 0,
                                 error);
    }
    shtc_field voxels = {0};
    const shtc_status status = shtc_dataset_load(source, state->grid, &voxels, error);
    shtc_field_destroy(&voxels);
    return status;
}

/* A checkpoint need not have the checksum. */
static shtc_status check_initial(shtc_simulation *simulation, int index, const shtc_case *earlier,
                                 const shtc_numbers *numbers, shtc_error *error) {
    initial_dataset data = initial_dataset_of(simulation->the_case, index);
    const char *earlier_path = initial_dataset_of(earlier, index).source.file;
    const double *stored = shtc_numbers_find(numbers, data.checksum.name);
    if (!data.source.file || !earlier_path || !stored)
        return SHTC_OK;
    simulation->initial_checksums[index] = *stored;
    const standing file = look_up(&simulation->state->grid->team, data.source.file, earlier_path);
    if (!is_there(simulation, data.source.file, file))
        return SHTC_OK;
    shtc_error why = {0};
    double found = 0;
    data.source.checksum = &found;
    shtc_status status = read_through(simulation->state, index, &data.source, &why);
    if (status == SHTC_OK && found != *stored)
        status = shtc_fail(&why, SHTC_BAD_INPUT, "%s in %s is not what the run started from",
                           data.source.dataset, data.source.file);
    return judge(simulation, data.key, file, status, why, error);
}

shtc_status shtc_input_files_check(shtc_simulation *simulation, const shtc_header *checkpoint,
                                   shtc_error *error) {
    const shtc_case *the_case = simulation->the_case;
    const shtc_case_source source = {.path = "the case in the checkpoint",
                                     .bytes = checkpoint->case_text,
                                     .length = strlen(checkpoint->case_text)};
    shtc_case *earlier = NULL;
    shtc_status status =
        shtc_agree(simulation->comm, shtc_case_create(&source, &earlier, error), error);
    for (int m = 0; status == SHTC_OK && m < the_case->material_count; m++)
        if (the_case->materials[m].dataset.file && shtc_energy_reads(the_case->energy, m) &&
            !shtc_energy_smoothing(the_case->energy))
            status = check_material(simulation, m, earlier, error);
    for (int i = 0; status == SHTC_OK && i < SHTC_MAX_INITIAL_DATASETS; i++)
        status = check_initial(simulation, i, earlier, &checkpoint->run_numbers, error);
    shtc_case_destroy(earlier);
    return status;
}
