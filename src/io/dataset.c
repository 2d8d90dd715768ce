#include "io/dataset.h"

#include <math.h>

#include "io/contents.h"
#include "io/dataset_form.h"
#include "io/trade.h"

/* With the index as the file has it, whatever axes of length 1 that adds or lacks. */
static shtc_status fail_not_finite(const shtc_dataset_source *source, const shtc_stream *stream,
                                   const shtc_box *point, int component, shtc_error *error) {
    hsize_t first[H5S_MAX_RANK] = {0}, last[H5S_MAX_RANK] = {0};
    const hid_t space = H5Dget_space(stream->dataset);
    const int rank = H5Sget_simple_extent_ndims(space);
    shtc_h5_release(shtc_array_select(stream->array, point, space));
    (void)H5Sget_select_bounds(space, first, last);
    shtc_h5_release(space);
    for (int i = 0; i < rank; i++)
        first[i] += last[i] > first[i] ? component : 0;
    shtc_text text = {0};
    shtc_text_append_shape(&text, first, rank);
    shtc_error_set(error, SHTC_BAD_INPUT, "%s in %s is not finite at the index %s", source->dataset,
                   source->file, shtc_text_string(&text));
    shtc_text_free(&text);
    return SHTC_BAD_INPUT;
}

/* False for the last vertex of a periodic axis, which no rank takes. */
static bool locate(const shtc_stream *stream, const shtc_domain *domain, int64_t index,
                   shtc_box *point) {
    for (int axis = 0; axis < 3; axis++) {
        point->start[axis] = stream->slab.start[axis] + (int)(index % stream->slab.size[axis]);
        point->size[axis] = 1;
        index /= stream->slab.size[axis];
        if (point->start[axis] == shtc_domain_points(domain, stream->array->place, axis))
            return false;
    }
    return true;
}

static shtc_status check_slab(const shtc_dataset_source *source, const shtc_stream *stream,
                              const shtc_domain *domain, int offset, shtc_error *error) {
    const int64_t points = shtc_box_volume(&stream->slab);
    shtc_box point;
    for (int64_t i = 0; i < points; i++)
        for (int c = offset; c < offset + source->size; c++)
            if (!isfinite(stream->values[i * stream->array->components + c]) &&
                locate(stream, domain, i, &point))
                return fail_not_finite(source, stream, &point, c, error);
    return SHTC_OK;
}

static shtc_status read_values(const shtc_dataset_source *source, const shtc_dataset_form *form,
                               const shtc_h5_file *file, shtc_halo_part to, shtc_error *error) {
    const shtc_grid *grid = to.field->grid;
    const shtc_array *array = &form->array;
    const shtc_group group = form->is_chunked ? shtc_group_of_chunk(grid, array, form->chunk)
                                              : shtc_group_of_row(grid, array);
    const int offset = source->size < array->components ? source->component : 0;
    shtc_stream stream = shtc_stream_open(file, source->dataset, array, group.share, error);
    while (shtc_stream_read(&stream)) {
        shtc_group_deliver(&group, &stream, offset, to);
        stream.status = shtc_agree(
            grid->team.comm, check_slab(source, &stream, &grid->domain, offset, error), error);
    }
    SHTC_TRY(shtc_stream_close(&stream));
    if (source->checksum) /* as many bits as a double holds */
        *source->checksum = (double)((stream.checksum >> 12) + 1);
    return SHTC_OK;
}

/* Each rank opens the file for itself: HDF5 reads no virtual dataset through MPI-IO. */
static shtc_status read_in_place(const shtc_dataset_source *source, const shtc_dataset_form *form,
                                 const shtc_field *field, int first, shtc_error *error) {
    MPI_Comm comm = field->grid->team.comm;
    shtc_h5_file file;
    const shtc_status opened = shtc_h5_open_again(source->file, &file, error);
    shtc_status status = shtc_agree(comm, opened, error);
    if (status == SHTC_OK)
        status = read_values(source, form, &file,
                             (shtc_halo_part){field, first, source->size, NULL}, error);
    if (opened == SHTC_OK)
        status = shtc_h5_close(&file, status, error);
    return shtc_agree(comm, status, error);
}

static shtc_status examine(const shtc_dataset_source *source, const shtc_grid *grid,
                           shtc_place place, shtc_dataset_form *form, shtc_error *error) {
    shtc_status status = SHTC_OK;
    if (grid->team.rank == 0)
        status = shtc_dataset_examine(source, &grid->domain, place, form, error);
    SHTC_TRY(shtc_agree(grid->team.comm, status, error));
    MPI_Bcast(form, sizeof *form, MPI_BYTE, 0, grid->team.comm);
    return SHTC_OK;
}

shtc_status shtc_dataset_read(const shtc_dataset_source *source, const shtc_field *field, int first,
                              shtc_error *error) {
    shtc_dataset_form form = {0};
    SHTC_TRY(examine(source, field->grid, field->place, &form, error));
    return read_in_place(source, &form, field, first, error);
}

shtc_status shtc_dataset_load(const shtc_dataset_source *source, shtc_grid *grid, shtc_field *field,
                              shtc_error *error) {
    shtc_dataset_form form = {0};
    SHTC_TRY(examine(source, grid, SHTC_CELLS, &form, error));
    SHTC_TRY(shtc_agree(
        grid->team.comm,
        shtc_field_create(grid, form.array.place, SHTC_HALOED, source->size, field, error), error));
    return read_in_place(source, &form, field, 0, error);
}
