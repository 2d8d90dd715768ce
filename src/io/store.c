#include "io/store.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/file.h"
#include "io/inspect.h"
#include "io/trade.h"

shtc_header shtc_store_header(shtc_file_kind kind, const shtc_state *state, const char *case_text) {
    shtc_header header = {.kind = kind,
                          .step = state->step,
                          .time = state->time,
                          .domain = state->grid->domain,
                          .case_text = (char *)case_text};
    (void)snprintf(header.system, sizeof header.system, "%s", state->system->name);
    return header;
}

static shtc_status finish(shtc_stream *stream, shtc_array *array) {
    SHTC_TRY(shtc_stream_close(stream));
    array->checksum = stream->checksum;
    return SHTC_OK;
}

static double scale_value(const shtc_array *scale, const shtc_domain *domain, int i) {
    const shtc_lattice *lattice = &scale->lattice;
    if (scale->role == SHTC_COMPONENT_SCALE)
        return (double)strtol(shtc_field_suffix(lattice->count[0], i), NULL, 10);
    return shtc_domain_coordinate(domain, scale->place, (int)scale->role,
                                  lattice->first[0] + i * lattice->stride[0]);
}

static shtc_status write_scale(const shtc_h5_file *file, shtc_array *array,
                               const shtc_domain *domain, shtc_error *error) {
    shtc_stream stream =
        shtc_stream_open(file, array->name, array, shtc_share_of_whole(array, file->comm), error);
    while (shtc_stream_advance(&stream)) {
        for (int i = 0; i < stream.slab.size[0]; i++)
            stream.values[i] = scale_value(array, domain, stream.slab.start[0] + i);
        shtc_stream_write(&stream);
    }
    return finish(&stream, array);
}

static shtc_status write_field(const shtc_h5_file *file, shtc_array *array, shtc_halo_part from,
                               shtc_error *error) {
    const shtc_group group = shtc_group_of_row(from.field->grid, array);
    shtc_stream stream = shtc_stream_open(file, array->name, array, group.share, error);
    while (shtc_stream_advance(&stream)) {
        shtc_group_collect(&group, &stream, from);
        shtc_stream_write(&stream);
        /* A local disk would idle until the flush. Network file systems do not wait so long. */
        if (group.grid->team.rank == 0 && stream.round + 1 < stream.rounds)
            shtc_file_start_flush(file->path);
    }
    return finish(&stream, array);
}

static shtc_status write_arrays(MPI_Comm comm, const char *path, const shtc_contents *contents,
                                shtc_field_source source, shtc_error *error) {
    shtc_h5_file file;
    SHTC_TRY(shtc_h5_open_together(comm, path, true, &file, error));
    shtc_status status = SHTC_OK;
    for (int i = 0; status == SHTC_OK && i < contents->array_count; i++) {
        shtc_array *array = &contents->arrays[i];
        status = array->role == SHTC_FIELD_ARRAY
                     ? write_field(&file, array, source.find(source.context, array), error)
                     : write_scale(&file, array, &contents->header.domain, error);
    }
    return shtc_h5_close(&file, status, error);
}

static shtc_status create(const char *path, const shtc_contents *contents, shtc_error *error) {
    shtc_path_name copy = shtc_path_format("%s", path);
    SHTC_TRY(shtc_file_make_folder(dirname(copy.text), error));
    return shtc_contents_create(path, contents, error);
}

/* MPI-IO can report success for a write that a full disk cut short. */
static shtc_status write_verified(const shtc_team *team, const char *path,
                                  const shtc_contents *contents, shtc_field_source source,
                                  shtc_error *error) {
    SHTC_TRY(
        shtc_agree(team->comm, team->rank == 0 ? create(path, contents, error) : SHTC_OK, error));
    SHTC_TRY(write_arrays(team->comm, path, contents, source, error));
    SHTC_TRY(shtc_agree(
        team->comm, team->rank == 0 ? shtc_contents_seal(path, contents, error) : SHTC_OK, error));
    if (shtc_file_verify(team->comm, path, error) == SHTC_OK)
        return SHTC_OK;
    return shtc_fail(error, SHTC_FILE_ERROR,
                     "cannot write %s: it does not read back as written; the disk is full or the "
                     "file system has failed",
                     path);
}

shtc_status shtc_store_write(const char *path, const shtc_contents *contents, const shtc_grid *grid,
                             shtc_field_source source, shtc_error *error) {
    const shtc_team *team = &grid->team;
    const shtc_path_name temporary = shtc_path_temporary(path);
    shtc_status status = write_verified(team, temporary.text, contents, source, error);
    if (status == SHTC_OK && team->rank == 0)
        status = shtc_file_publish(path, error);
    if (status != SHTC_OK && team->rank == 0)
        (void)unlink(temporary.text);
    return shtc_agree(team->comm, status, error);
}

shtc_status shtc_store_check(shtc_stream *stream) {
    SHTC_TRY(shtc_stream_close(stream));
    if (stream->checksum == stream->array->checksum)
        return SHTC_OK;
    return shtc_fail(stream->error, SHTC_FILE_ERROR,
                     "%s is damaged: /%s does not match its checksum", stream->file->path,
                     stream->array->name);
}

shtc_status shtc_store_verify(MPI_Comm comm, const char *path, const shtc_contents *contents,
                              shtc_error *error) {
    shtc_h5_file file;
    SHTC_TRY(shtc_h5_open_together(comm, path, false, &file, error));
    shtc_status status = SHTC_OK;
    for (int i = 0; status == SHTC_OK && i < contents->array_count; i++) {
        const shtc_array *array = &contents->arrays[i];
        shtc_stream stream =
            shtc_stream_open(&file, array->name, array, shtc_share_of_whole(array, comm), error);
        while (shtc_stream_read(&stream))
            continue;
        status = shtc_store_check(&stream);
    }
    return shtc_h5_close(&file, status, error);
}

shtc_status shtc_file_verify(MPI_Comm comm, const char *path, shtc_error *error) {
    shtc_contents contents;
    SHTC_TRY(shtc_contents_read(comm, path, &contents, error));
    const shtc_status status = shtc_store_verify(comm, path, &contents, error);
    shtc_contents_free(&contents);
    return status;
}
