#include "run/input.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "run/initial.h"

shtc_status shtc_input_options(const shtc_options *given, shtc_options *options,
                               shtc_error *error) {
    const size_t first_size = offsetof(shtc_options, listener) + sizeof(shtc_listener);
    if (!given || given->size < first_size)
        return shtc_fail(error, SHTC_BAD_INPUT, "set options.size to sizeof(shtc_options)");
    for (size_t i = sizeof *options; i < given->size; i++)
        if (((const char *)given)[i] != 0)
            return shtc_fail(error, SHTC_BAD_INPUT, "an option needs a later libshtc than %s",
                             shtc_version());
    *options = (shtc_options){0};
    memcpy(options, given, given->size < sizeof *options ? given->size : sizeof *options);
    if (!options->case_path && !options->case_text)
        return shtc_fail(error, SHTC_BAD_INPUT, "set options.case_path or options.case_text");
    if ((unsigned)options->start > SHTC_START_RESUME)
        return shtc_fail(error, SHTC_BAD_INPUT, "options.start is not a shtc_start");
    if (options->from && options->start == SHTC_START_RESUME)
        return shtc_fail(error, SHTC_BAD_INPUT, "a run can resume or branch, but not both");
    if (!isfinite(options->wall_time) || options->wall_time < 0)
        return shtc_fail(error, SHTC_BAD_INPUT, "options.wall_time must be zero or positive");
    return SHTC_OK;
}

static int rank_in(MPI_Comm comm) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    return rank;
}

static void broadcast(MPI_Comm comm, shtc_text *bytes) {
    char piece[1 << 15];
    uint64_t length = bytes->length;
    MPI_Bcast(&length, 1, MPI_UINT64_T, 0, comm);
    const bool sends = rank_in(comm) == 0;
    for (size_t done = 0; done < length; done += sizeof piece) {
        const size_t count = length - done < sizeof piece ? length - done : sizeof piece;
        MPI_Bcast(sends ? bytes->data + done : piece, (int)count, MPI_BYTE, 0, comm);
        if (!sends)
            shtc_text_append_bytes(bytes, piece, count);
    }
}

static shtc_status read_bytes(MPI_Comm comm, const shtc_options *options, shtc_text *bytes,
                              shtc_error *error) {
    if (options->case_text) {
        shtc_text_append_bytes(bytes, options->case_text, strlen(options->case_text));
    } else {
        const bool reads = rank_in(comm) == 0;
        SHTC_TRY(shtc_agree(
            comm, reads ? shtc_case_read_file(options->case_path, bytes, error) : SHTC_OK, error));

        broadcast(comm, bytes);
    }
    return bytes->failed ? shtc_fail_memory(error) : SHTC_OK;
}

static shtc_status parse(const shtc_options *options, const shtc_text *bytes, shtc_case **the_case,
                         shtc_error *error) {
    shtc_case_source source = {.path = options->case_path ? options->case_path : "case.yaml",
                               .bytes = shtc_text_string(bytes),
                               .length = bytes->length,
                               .overrides = options->overrides,
                               .directory = options->directory};
    while (source.overrides && source.overrides[source.override_count])
        source.override_count++;
    return shtc_case_create(&source, the_case, error);
}

static void pass_on_warnings(const shtc_case *the_case, shtc_listener listener) {
    for (int i = 0; i < the_case->warning_count; i++)
        shtc_tell(listener, SHTC_WARNING, "%s", the_case->warnings[i]);
}

shtc_status shtc_input_case(MPI_Comm comm, const shtc_options *options, shtc_case **the_case,
                            shtc_error *error) {
    shtc_text bytes = {0};
    shtc_status status = read_bytes(comm, options, &bytes, error);
    if (status == SHTC_OK)
        status = parse(options, &bytes, the_case, error);
    shtc_text_free(&bytes);
    SHTC_TRY(shtc_agree(comm, status, error));
    (*the_case)->problem.excited = shtc_initial_excited(*the_case);
    pass_on_warnings(*the_case, options->listener);
    return SHTC_OK;
}

shtc_status shtc_input_case_alone(const shtc_options *options, shtc_case **the_case,
                                  shtc_error *error) {
    shtc_text bytes = {0};
    shtc_status status = SHTC_OK;
    if (options->case_text)
        shtc_text_append(&bytes, "%s", options->case_text);
    else
        status = shtc_case_read_file(options->case_path, &bytes, error);
    if (status == SHTC_OK)
        status = bytes.failed ? shtc_fail_memory(error) : parse(options, &bytes, the_case, error);
    shtc_text_free(&bytes);
    if (status == SHTC_OK)
        pass_on_warnings(*the_case, options->listener);
    return status;
}

shtc_phrase shtc_input_title(const shtc_case *the_case) {
    const shtc_problem *problem = &the_case->problem;
    shtc_phrase title;
    snprintf(title.text, sizeof title.text, "%s, %s of order %d", problem->system->name,
             shtc_scheme_word(problem->method.name), problem->method.order);
    return title;
}

shtc_schedule shtc_input_schedule(const shtc_case *the_case) {
    const shtc_case_output *output = &the_case->output;
    return (shtc_schedule){the_case->end_time, output->every, output->times, output->time_count};
}

shtc_dataset_source shtc_input_material_dataset(const shtc_case *the_case, int definition) {
    const shtc_case_dataset *dataset = &the_case->materials[definition].dataset;
    return (shtc_dataset_source){dataset->file, dataset->name, .size = 1, .field_size = 1,
                                 .may_average = true};
}

shtc_dataset_source shtc_input_component_dataset(const shtc_case *the_case, int component) {
    const shtc_case_dataset *dataset = &the_case->initial[component].dataset;
    const shtc_system_field *field = the_case->problem.system->fields;
    while (component < field->first || component >= field->first + field->size)
        field++;
    return (shtc_dataset_source){dataset->file, dataset->name, .size = 1, .field_size = field->size,
                                 .component = component - field->first};
}

shtc_dataset_source shtc_input_vector_dataset(const shtc_case *the_case, int field) {
    const shtc_case_dataset *dataset = &the_case->initial_vectors[field].dataset;
    const int size = the_case->problem.system->fields[field].size;
    return (shtc_dataset_source){dataset->file, dataset->name, .size = size, .field_size = size};
}

shtc_status shtc_input_blame(const shtc_case *the_case, const char *key, shtc_status status,
                             shtc_error *error) {
    if (status != SHTC_OK)
        shtc_case_blame(the_case, key, error);
    return status;
}

shtc_status shtc_input_blame_fault(const shtc_case *the_case, const shtc_fault *fault,
                                   shtc_status status, shtc_error *error) {
    if (status != SHTC_BAD_INPUT)
        return status;
    if (fault->in_rates)
        return shtc_input_blame(the_case, the_case->medium.key ? the_case->medium.key : "system",
                                status, error);
    if (fault->in_energy)
        return shtc_input_blame(the_case, "energy", status, error);
    if (fault->in_source) {
        char key[32];
        (void)snprintf(key, sizeof key, "sources.%s",
                       the_case->problem.system->components[fault->component].name);
        return shtc_input_blame(the_case, key, status, error);
    }
    const char *step_key = the_case->problem.method.dt > 0 ? "time.dt" : "time.cfl";
    return shtc_input_blame(
        the_case,
        fault->unstable_step ? step_key : shtc_case_initial_key(the_case, fault->component), status,
        error);
}

shtc_status shtc_parse_duration(const char *text, double *seconds, shtc_error *error) {
    return shtc_case_parse_duration(text, seconds, error);
}
