/* Every mesh is a 3DCoRectMesh, flat along the axes that it lacks: ParaView would put a
 * 2DCoRectMesh into the YZ plane. Sizes, origins and spacings are all in the order z, y, x. */
#include "io/xdmf.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    int nodes[3];
    double origin[3], spacing[3];
} mesh;

/* Vertices are the nodes. Cell values get cells as wide as their stride, around their true centres;
 * a single layer of them is flat. */
static mesh mesh_of(const shtc_domain *domain, const shtc_array *array) {
    const shtc_lattice *lattice = &array->lattice;
    mesh result;
    for (int axis = 0; axis < 3; axis++) {
        result.nodes[axis] = lattice->count[axis];
        result.spacing[axis] = shtc_domain_spacing(domain, axis) * lattice->stride[axis];
        result.origin[axis] =
            shtc_domain_coordinate(domain, array->place, axis, lattice->first[axis]);
        if (array->place == SHTC_CELLS && lattice->count[axis] > 1) {
            result.nodes[axis]++;
            result.origin[axis] -= result.spacing[axis] / 2;
        }
    }
    return result;
}

static bool are_corners_of(const shtc_array *vertices, const shtc_array *cells) {
    for (int axis = 0; axis < cells->dimension; axis++)
        if (cells->lattice.stride[axis] != 1 || vertices->lattice.stride[axis] != 1 ||
            vertices->lattice.first[axis] != cells->lattice.first[axis] ||
            vertices->lattice.count[axis] != cells->lattice.count[axis] + 1)
            return false;
    return true;
}

static void append_triple(shtc_text *text, const double by_axis[3]) {
    shtc_text_append(text, "          <DataItem Format=\"XML\" NumberType=\"Float\" "
                           "Precision=\"8\" Dimensions=\"3\">");
    for (int axis = 2; axis >= 0; axis--) {
        shtc_text_append_number(text, by_axis[axis]);
        shtc_text_append(text, "%s", axis > 0 ? " " : "</DataItem>\n");
    }
}

static void append_mesh(shtc_text *text, mesh grid) {
    shtc_text_append(text,
                     "        <Topology TopologyType=\"3DCoRectMesh\" Dimensions=\"%d %d %d\"/>\n"
                     "        <Geometry GeometryType=\"ORIGIN_DXDYDZ\">\n",
                     grid.nodes[2], grid.nodes[1], grid.nodes[0]);
    append_triple(text, grid.origin);
    append_triple(text, grid.spacing);
    shtc_text_append(text, "        </Geometry>\n");
}

static void append_indices(shtc_text *text, const char *before, const hsize_t *indices, int rank) {
    for (int i = 0; i < rank; i++)
        shtc_text_append(text, "%s%llu", i > 0 ? " " : before, (unsigned long long)indices[i]);
}

/* The whole field for a `component` of -1. One alone is picked by "|start:stride:count:extents". */
static void append_attribute(shtc_text *text, const char *path, const shtc_array *array,
                             int component) {
    hsize_t extents[4], start[4] = {0}, count[4];
    const int rank = shtc_array_extents(array, extents);
    const bool is_part = component >= 0;
    shtc_text_append(text,
                     "        <Attribute Name=\"%s%s\" AttributeType=\"%s\" Center=\"%s\">\n"
                     "          <DataItem Format=\"HDF\" NumberType=\"Float\" Precision=\"%d\" ",
                     array->name, is_part ? shtc_field_suffix(array->components, component) : "",
                     array->components > 1 && !is_part ? "Vector" : "Scalar",
                     array->place == SHTC_CELLS ? "Cell" : "Node", array->single ? 4 : 8);
    append_indices(text, "Dimensions=\"", extents, rank - is_part);
    shtc_text_append(text, "\">%s:/%s", path, array->name);
    if (is_part) {
        memcpy(count, extents, sizeof count);
        start[rank - 1] = (hsize_t)component;
        count[rank - 1] = 1;
        append_indices(text, "|", start, rank);
        append_indices(text, ":", (const hsize_t[]){1, 1, 1, 1}, rank);
        append_indices(text, ":", count, rank);
        append_indices(text, ":", extents, rank);
    }
    shtc_text_append(text, "</DataItem>\n        </Attribute>\n");
}

/* A tensor is listed as six scalars: ParaView would label its components in another order. */
static void append_field(shtc_text *text, const char *path, const shtc_array *array) {
    if (array->components != SHTC_MAX_FIELD_SIZE)
        append_attribute(text, path, array, -1);
    else
        for (int component = 0; component < array->components; component++)
            append_attribute(text, path, array, component);
}

/* A kept snapshot may have been edited: only names that need no escaping are listed. */
static bool is_listed(const shtc_array *array) {
    for (const char *c = array->name; *c; c++)
        if (!isalnum((unsigned char)*c) && *c != '_')
            return false;
    return array->role == SHTC_FIELD_ARRAY;
}

static const shtc_array *first_field_on(const shtc_contents *contents, shtc_place place) {
    for (int i = 0; i < contents->array_count; i++)
        if (is_listed(&contents->arrays[i]) && contents->arrays[i].place == place)
            return &contents->arrays[i];
    return NULL;
}

/* The mesh of `model`, with the fields of its place or with all. */
static void append_mesh_and_fields(shtc_text *text, const char *path, const shtc_contents *contents,
                                   const shtc_array *model, bool all) {
    append_mesh(text, mesh_of(&contents->header.domain, model));
    for (int i = 0; i < contents->array_count; i++)
        if (is_listed(&contents->arrays[i]) && (all || contents->arrays[i].place == model->place))
            append_field(text, path, &contents->arrays[i]);
}

void shtc_xdmf_append_snapshot(shtc_text *entries, const char *path,
                               const shtc_contents *contents) {
    const shtc_array *const model[2] = {first_field_on(contents, SHTC_CELLS),
                                        first_field_on(contents, SHTC_VERTICES)};
    if (!model[0] && !model[1])
        return;
    const bool apart = model[0] && model[1] && !are_corners_of(model[1], model[0]);
    shtc_text_append(entries,
                     "      <Grid Name=\"fields\" GridType=\"%s\">\n        <Time Value=\"",
                     apart ? "Collection\" CollectionType=\"Spatial" : "Uniform");
    shtc_text_append_number(entries, contents->header.time);
    shtc_text_append(entries, "\"/>\n");
    for (int place = 0; apart && place < 2; place++) {
        shtc_text_append(entries, "       <Grid Name=\"%s\" GridType=\"Uniform\">\n",
                         shtc_place_names[place]);
        append_mesh_and_fields(entries, path, contents, model[place], false);
        shtc_text_append(entries, "       </Grid>\n");
    }
    if (!apart)
        append_mesh_and_fields(entries, path, contents, model[1] ? model[1] : model[0], true);
    shtc_text_append(entries, "      </Grid>\n");
}

void shtc_xdmf_append_series(shtc_text *document, const shtc_text *entries) {
    shtc_text_append(document, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                               "<Xdmf Version=\"3.0\">\n  <Domain>\n    <Grid Name=\"snapshots\" "
                               "GridType=\"Collection\" CollectionType=\"Temporal\">\n");
    shtc_text_append_bytes(document, shtc_text_string(entries), entries->length);
    shtc_text_append(document, "    </Grid>\n  </Domain>\n</Xdmf>\n");
    document->failed |= entries->failed;
}
