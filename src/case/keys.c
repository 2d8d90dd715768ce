#include "case/keys.h"

#include <string.h>

#include "case/sections.h"

static const char required[] = "required";

#define PHYSICS SHTC_FIXES_PHYSICS
#define COLUMNS SHTC_FIXES_COLUMNS
#define FREE SHTC_MAY_CHANGE

static const shtc_key keys[] = {
    {NULL, "system", shtc_read_system, PHYSICS, required,
     "acoustics, maxwell, maxwell-glm, euler or elasticity; or FIELD: {kind, dual, rate}"},
    {NULL, "energy", shtc_read_energy, PHYSICS, required,
     "a named energy, or a formula in components, parameters, materials and x, y, z"},
    {NULL, "parameters", shtc_read_parameters, PHYSICS, NULL,
     "NAME: number; each may use those before it"},
    {NULL, "materials", shtc_read_materials, PHYSICS, NULL,
     "NAME: formula in x, y, z, or {file: PATH, dataset: NAME}"},
    {"grid", "cells", shtc_read_cells, PHYSICS, required,
     "cells along each axis, such as [100, 100]; the length is the dimension"},
    {"grid", "lower", shtc_read_lower, PHYSICS, "0", "the domain's low corner"},
    {"grid", "upper", shtc_read_upper, PHYSICS, "1", "the domain's high corner"},
    {"grid", "boundary", shtc_read_boundary, PHYSICS, "periodic",
     "periodic, wall or pml; or one per axis; or [low, high] for an axis"},
    {"grid", "pml_cells", shtc_read_pml_cells, PHYSICS, "16",
     "thickness of each absorbing layer, inside the domain"},
    {"grid", "smoothing", shtc_read_smoothing, PHYSICS, NULL,
     "true averages materials at interfaces; by default true for fdtd, otherwise false"},
    {"medium", "conductivity", shtc_read_conductivity, PHYSICS, NULL,
     "maxwell: a formula sigma in x, y, z and materials; the current is sigma*E"},
    {"medium", "epsilon0", shtc_read_epsilon0, PHYSICS, NULL,
     "the permittivity of the vacuum, in which poles count; by default 1"},
    {"medium", "poles", shtc_read_poles, PHYSICS, NULL,
     "maxwell: a list of {plasma, resonance, damping}, in angular frequencies"},
    {"medium", "absorption", shtc_read_absorption, PHYSICS, NULL,
     "acoustics: {coefficient, at, power, band: [low, high]}, a power law in frequency"},
    {NULL, "initial", shtc_read_initial, PHYSICS, NULL,
     "COMPONENT: formula or dataset; VECTOR: [3 formulas], dataset, curl_of or grad_of"},
    {NULL, "exact", shtc_read_exact, COLUMNS, NULL,
     "COMPONENT: formula in x, y, z, t; adds error norms to the diagnostics"},
    {NULL, "sources", shtc_read_sources, PHYSICS, NULL,
     "COMPONENT: formula in x, y, z, t, added to its time derivative"},
    {"scheme", "name", shtc_read_scheme_name, PHYSICS, required,
     "simm (semi-implicit, staggered), htc (explicit) or fdtd (explicit, on Yee's offsets)"},
    {"scheme", "order", shtc_read_order, PHYSICS, "2", "order in space: 2, 4, 6 or 8"},
    {"scheme", "time_order", shtc_read_time_order, PHYSICS, NULL,
     "simm, fdtd: 2 (default) or 4; htc: 2 to 8 (default 7)"},
    {"scheme", "flux", shtc_read_flux, PHYSICS, NULL,
     "htc: central or abgrall; by default abgrall for euler, otherwise central"},
    {"scheme", "relaxation", shtc_read_relaxation, PHYSICS, "false",
     "htc, fdtd: true makes the fully discrete energy exact"},
    {"scheme", "preconditioner", shtc_read_preconditioner, FREE, "auto",
     "simm: auto, block, fft or assembled"},
    {"scheme", "dissipation", shtc_read_dissipation, PHYSICS, "none",
     "none, or shocks: a wave that breaks forms a clean shock, and what it loses is heat"},
    {"time", "end", shtc_read_end, FREE, required, "the time at which the run ends"},
    {"time", "dt", shtc_read_dt, FREE, NULL, "the step; give dt, cfl or both"},
    {"time", "cfl", shtc_read_cfl, FREE, NULL,
     "the step as a share of the waves' time across a cell; with dt, the smaller step"},
    {"output", "directory", shtc_read_directory, FREE, NULL,
     "the folder of the results; by default out/NAME for the case NAME.yaml"},
    {"output", "every", shtc_read_every, FREE, NULL,
     "simulated time between snapshots; by default only the start and the end"},
    {"output", "times", shtc_read_times, FREE, NULL, "a list of further snapshot times"},
    {"output", "diagnostics_every", shtc_read_diagnostics_every, FREE, NULL,
     "steps between rows of diagnostics.csv; by default 10, and 100 for fdtd"},
    {"output", "fields", shtc_read_fields, FREE, NULL,
     "fields, duals, energy_density and materials to write; by default the fields"},
    {"output", "stride", shtc_read_stride, FREE, "1",
     "write every n-th point; one count, or one per axis"},
    {"output", "box", shtc_read_box, FREE, NULL, "write only {lower: [...], upper: [...]}"},
    {"output", "plane", shtc_read_plane, FREE, NULL, "write only a plane, such as {z: 0.5}"},
    {"output", "precision", shtc_read_precision, FREE, "double", "double or single"},
    {"output", "probes_every", shtc_read_probes_every, FREE, "1",
     "steps between rows of probes.csv"},
    {NULL, "probes", shtc_read_probes, COLUMNS, NULL,
     "NAME: {at: [x, y, z]}; state and duals there go to probes.csv"},
    {NULL, "monitors", shtc_read_monitors, COLUMNS, NULL,
     "NAME: one of flux, fourier, maximum and rms; with frequencies, box, plane, start, end, "
     "subtract"},
    {"checkpoint", "every_steps", shtc_read_every_steps, FREE, "0",
     "steps between checkpoints; 0 for never"},
    {"checkpoint", "every_wall", shtc_read_every_wall, FREE, "00:30:00",
     "wall time between checkpoints, [D-]HH:MM:SS; 0 for never"},
    {"checkpoint", "keep", shtc_read_keep, FREE, "2", "how many checkpoints to keep"},
};

#define FOR_KEYS(key)                                                                              \
    for (const shtc_key *(key) = keys; (key) < keys + sizeof keys / sizeof keys[0]; (key)++)

static shtc_words keys_of(const char *section) {
    shtc_words words = {0};
    FOR_KEYS(key) {
        if (!section)
            shtc_words_add(&words, key->section ? key->section : key->name);
        else if (key->section && strcmp(key->section, section) == 0)
            shtc_words_add(&words, key->name);
    }
    return words;
}

/* Wrong indentation, or a short --set, puts a good key in the wrong place. */
static shtc_status check_place(shtc_reader *reader, const shtc_tree *node) {
    const shtc_words top = keys_of(NULL);
    if (node->parent->parent && shtc_words_find(&top, node->key) >= 0)
        return shtc_refuse(reader->error, node,
                           "unknown key here; it belongs at the top level, without indentation");
    FOR_KEYS(key) {
        if (key->section && shtc_words_find(&(shtc_words){{key->name}}, node->key) == 0)
            return shtc_refuse(reader->error, node,
                               "unknown key here; did you mean %s.%s, under %s?", key->section,
                               key->name, key->section);
    }
    const shtc_tree *parameters = shtc_given(&reader->root, "parameters");
    if (parameters && shtc_given(parameters, node->key))
        return shtc_refuse(reader->error, node, "unknown key here; did you mean parameters.%.63s?",
                           node->key);
    return SHTC_OK;
}

static shtc_status check_section(shtc_reader *reader, const shtc_tree *node, const char *section) {
    const shtc_words words = keys_of(section);
    SHTC_FOR_CHILDREN(child, node) {
        if (child->key && shtc_words_find(&words, child->key) < 0)
            SHTC_TRY(check_place(reader, child));
    }
    return shtc_check_keys(reader, node, &words);
}

/* A misspelt key is reported before the missing key that it causes. */
static shtc_status check_sections(shtc_reader *reader) {
    SHTC_TRY(check_section(reader, &reader->root, NULL));
    const shtc_words top = keys_of(NULL);
    for (int i = 0; top.word[i]; i++) {
        const shtc_tree *node = shtc_given(&reader->root, top.word[i]);
        if (node && keys_of(top.word[i]).word[0])
            SHTC_TRY(check_section(reader, node, top.word[i]));
    }
    return SHTC_OK;
}

static shtc_tree *find_or_add(shtc_reader *reader, shtc_tree *parent, const char *name) {
    shtc_tree *node = shtc_tree_find(parent, name, strlen(name), true);
    if (!node)
        return shtc_tree_add(&reader->arena, parent, name);
    node->key = name;
    return node;
}

static shtc_status read_key(shtc_reader *reader, const shtc_key *key) {
    shtc_tree *parent =
        key->section ? find_or_add(reader, &reader->root, key->section) : &reader->root;
    shtc_tree *node = parent ? find_or_add(reader, parent, key->name) : NULL;
    if (!node)
        return shtc_fail_memory(reader->error);
    if (node->kind == SHTC_NO_VALUE && key->fallback == required)
        return shtc_refuse(reader->error, node, "this required key is missing; give %s", key->help);
    if (node->kind == SHTC_NO_VALUE && key->fallback) {
        node->kind = SHTC_SCALAR;
        node->text = key->fallback;
    }
    reader->key = key;
    return key->read(reader, node);
}

shtc_status shtc_reader_read_keys(shtc_reader *reader) {
    SHTC_TRY(check_sections(reader));
    FOR_KEYS(key) {
        SHTC_TRY(read_key(reader, key));
        if (key->read == shtc_read_materials)
            SHTC_TRY(shtc_reader_define_system(reader));
        if (key->read == shtc_read_absorption)
            SHTC_TRY(shtc_reader_add_medium(reader));
    }
    return SHTC_OK;
}

void shtc_case_describe_keys(shtc_text *text) {
    enum { NAME_WIDTH = 26 };
    FOR_KEYS(key) {
        const size_t start = text->length;
        if (key->section)
            shtc_text_append(text, "%s.", key->section);
        shtc_text_append(text, "%s%s", key->name, key->binding == FREE ? " *" : "");
        shtc_text_append(text, "%*s  %s", NAME_WIDTH - (int)(text->length - start), "", key->help);
        if (key->fallback)
            shtc_text_append(text, " (%s%s)", key->fallback == required ? "" : "default ",
                             key->fallback);
        shtc_text_append(text, "\n");
    }
    shtc_text_append(text, "\nAny number may be a constant formula. Keys with * may change when a "
                           "run is resumed.\n");
}
