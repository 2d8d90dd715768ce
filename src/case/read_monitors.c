/* The entries under `monitors`. */
#include <math.h>
#include <string.h>

#include "base/hash.h"
#include "base/rounding.h"
#include "case/sections.h"

enum { FLUX, FOURIER, MAXIMUM, RMS, KINDS };

_Static_assert((int)SHTC_MAX_ENTRIES <= (int)SHTC_MAX_FREQUENCIES, "a typed list must fit");

static const shtc_words keys = {{"flux", "fourier", "maximum", "rms", "frequencies", "box", "plane",
                                 "start", "end", "subtract"}};

typedef struct {
    shtc_reader *reader;
    const shtc_tree *node;
    shtc_monitor_spec *spec;
    shtc_selection region;
    const char *spelt; /* the keys so far */
    int field_count;
} entry;

static void spell(entry *self, const char *key, const char *value) {
    if (value)
        self->spelt = shtc_arena_print(&self->reader->arena, "%s%s%s: %s", self->spelt,
                                       *self->spelt ? ", " : "", key, value);
}

static shtc_status refuse_key(const entry *self, const char *key, const char *reason) {
    const shtc_tree *node = shtc_given(self->node, key);
    return node ? shtc_refuse(self->reader->error, node, "%s; remove this key", reason) : SHTC_OK;
}

static shtc_status find_kind(const entry *self, int *kind) {
    *kind = KINDS;
    for (int k = 0; k < KINDS; k++) {
        if (*kind < KINDS)
            SHTC_TRY(refuse_key(self, keys.word[k],
                                "a monitor is of one kind, so this needs a monitor of its own"));
        *kind = shtc_given(self->node, keys.word[k]) ? k : *kind;
    }
    return *kind < KINDS
               ? SHTC_OK
               : shtc_refuse(self->reader->error, self->node,
                             "the kind is missing; give one of flux, fourier, maximum and rms");
}

static shtc_status read_fields(entry *self, const char *key, const shtc_tree *node) {
    const shtc_system *system = self->reader->result->problem.system;
    shtc_words names = {0}, chosen = {0};
    for (int f = 0; f < 2 * system->field_count; f++)
        names.word[f] = f % 2 ? system->fields[f / 2].dual : system->fields[f / 2].name;
    const shtc_tree *item = shtc_first_entry(node, &self->field_count);
    if (self->field_count == 0)
        return shtc_refuse(self->reader->error, node, "the list is empty; %s",
                           shtc_words_advise(&self->reader->arena, &names, "any of them"));
    for (int i = 0, f = 0; i < self->field_count; i++, item = item->next) {
        SHTC_TRY(shtc_read_choice(self->reader, item, &names, &f));
        *(f % 2 ? &self->spec->duals : &self->spec->states) |=
            shtc_set_of(system->fields[f / 2].first, system->fields[f / 2].size);
        shtc_words_add(&chosen, shtc_yaml_name(self->reader, names.word[f]));
    }
    for (self->field_count = 0; chosen.word[self->field_count];)
        self->field_count++;
    spell(self, key, shtc_yaml_list(self->reader, chosen.word, self->field_count));
    const shtc_tree *plane = shtc_given(self->node, "plane");
    const char *spelt = NULL;
    SHTC_TRY(plane ? shtc_select_plane(self->reader, plane, "the box", &self->region, &spelt)
                   : SHTC_OK);
    spell(self, "plane", spelt);
    return refuse_key(self, "subtract",
                      "only a flux subtracts a reference; subtract the maps themselves");
}

/* A flux means nothing within a layer, so a plane without a box ends where the layers begin. */
static void mind_layers(entry *self, const shtc_tree *node, bool has_box) {
    const shtc_domain *domain = &self->reader->result->problem.domain;
    bool is_in_layer = false;
    for (int axis = 0; axis < domain->dimension; axis++) {
        const double depth = domain->pml_cells * shtc_domain_spacing(domain, axis),
                     slack = 1e-6 * depth;
        const double low = domain->lower[axis] + depth * (domain->boundary[axis][0] == SHTC_PML);
        const double high = domain->upper[axis] - depth * (domain->boundary[axis][1] == SHTC_PML);
        if (!has_box && axis != self->spec->flux) {
            self->region.lower[axis] = low;
            self->region.upper[axis] = high;
        }
        is_in_layer |=
            self->region.lower[axis] < low - slack || self->region.upper[axis] > high + slack;
    }
    if (is_in_layer)
        shtc_reader_warn(self->reader, node,
                         "this surface reaches into an absorbing layer, where the flux is not that "
                         "of open space; move it, or give it a smaller box");
}

static shtc_status read_surface(entry *self, const shtc_tree *node, bool has_box) {
    shtc_reader *reader = self->reader;
    const char *spelt = "box";
    int index = 0;
    if (reader->result->problem.system->is_fluid)
        return shtc_refuse(
            reader->error, node,
            "the flux of %s is not a product of two fields, so it has no spectrum; use fourier",
            reader->result->problem.system->name);
    SHTC_TRY(refuse_key(self, "plane", "a flux names its plane itself, as in flux: {x: 1}"));
    self->spec->flux = SHTC_FLUX_OUT_OF_BOX;
    if (node->kind == SHTC_SCALAR &&
        shtc_read_choice(reader, node, &(shtc_words){{"box"}}, &index) == SHTC_OK) {
        if (!has_box)
            return shtc_refuse(reader->error, node,
                               "the box is missing; give box: {lower: [...], upper: [...]}");
    } else if (node->kind == SHTC_MAPPING && node->count == 1 &&
               node->first->kind != SHTC_NO_VALUE) {
        SHTC_TRY(shtc_select_plane(reader, node, "the box", &self->region, &spelt));
        self->spec->flux = spelt[1] - 'x';
    } else {
        return shtc_refuse(reader->error, node,
                           "expected one plane, such as {x: 1}, or the word box");
    }
    for (int axis = 0; axis < reader->result->problem.domain.dimension; axis++)
        if (axis != self->spec->flux && self->region.lower[axis] == self->region.upper[axis])
            return shtc_refuse(reader->error, node,
                               "the box has no extent along %c, so there is no surface; widen it",
                               "xyz"[axis]);
    mind_layers(self, node, has_box);
    spell(self, "flux", spelt);
    return SHTC_OK;
}

static shtc_status read_frequency(shtc_reader *reader, const shtc_tree *node, double *frequency) {
    SHTC_TRY(shtc_read_number(reader, node, frequency));
    return *frequency >= 0 ? SHTC_OK
                           : shtc_refuse(reader->error, node, "a frequency cannot be negative");
}

static shtc_status read_range(shtc_reader *reader, const shtc_tree *node, double ends[2],
                              int *count) {
    static const shtc_words names = {{"from", "to", "count"}};
    SHTC_TRY(shtc_check_keys(reader, node, &names));
    for (int i = 0; names.word[i]; i++)
        if (!shtc_given(node, names.word[i]))
            return shtc_refuse(reader->error, node,
                               "`%s` is missing; write {from: 0.1, to: 0.2, count: 50}, or a list",
                               names.word[i]);
    SHTC_TRY(read_frequency(reader, shtc_given(node, "from"), &ends[0]));
    SHTC_TRY(read_frequency(reader, shtc_given(node, "to"), &ends[1]));
    return shtc_read_count(reader, shtc_given(node, "count"), 2, SHTC_MAX_FREQUENCIES, count);
}

static shtc_status read_frequencies(entry *self) {
    shtc_reader *reader = self->reader;
    const shtc_tree *node = shtc_given(self->node, "frequencies"), *item = NULL;
    double ends[2] = {0};
    int count = 0;
    if (node && node->kind == SHTC_MAPPING)
        SHTC_TRY(read_range(reader, node, ends, &count));
    else if (node)
        item = shtc_first_entry(node, &count);
    if (item)
        SHTC_TRY(shtc_check_decimal_commas(reader, node));
    if (count == 0)
        return shtc_refuse(reader->error, node ? node : self->node,
                           "there are no frequencies; give frequencies: [0.1, 0.15] or {from: 0.1, "
                           "to: 0.2, count: 50}");
    if (count * self->field_count > SHTC_MAX_FOURIER_MAPS)
        return shtc_refuse(reader->error, node,
                           "a monitor is limited to %d maps, its fields times its frequencies; use "
                           "fewer, or several monitors",
                           SHTC_MAX_FOURIER_MAPS);
    double *frequencies = shtc_arena_allocate(&reader->arena, (size_t)count, sizeof *frequencies);
    if (!frequencies)
        return shtc_fail_memory(reader->error);
    for (int f = 0; f < count; f++, item = item ? item->next : NULL) {
        if (item)
            SHTC_TRY(read_frequency(reader, item, &frequencies[f]));
        else /* rounded, so that 0.1 to 0.2 has 0.15 */
            frequencies[f] = shtc_rounded(ends[0] + (ends[1] - ends[0]) * f / (count - 1), 15);
    }
    self->spec->tally.frequencies = frequencies;
    self->spec->tally.frequency_count = count;
    spell(self, "frequencies", shtc_yaml_numbers(reader, frequencies, count));
    return SHTC_OK;
}

static shtc_status read_window(entry *self) {
    shtc_reader *reader = self->reader;
    shtc_tally_spec *tally = &self->spec->tally;
    const shtc_tree *start = shtc_given(self->node, "start"), *end = shtc_given(self->node, "end");
    tally->end = INFINITY;
    SHTC_TRY(start ? shtc_read_number(reader, start, &tally->start) : SHTC_OK);
    SHTC_TRY(end ? shtc_read_positive(reader, end, &tally->end) : SHTC_OK);
    if (start && (tally->start < 0 || tally->start >= tally->end))
        return shtc_refuse(reader->error, start,
                           "the window must start at 0 or later, and before its end");
    if (start && tally->start > 0 && tally->start >= reader->result->end_time)
        shtc_reader_warn(reader, start,
                         "the run ends before this window opens, so the monitor will hold zeros");
    spell(self, "start", tally->start > 0 ? shtc_yaml_number(reader, tally->start) : NULL);
    spell(self, "end", end ? shtc_yaml_number(reader, tally->end) : NULL);
    return SHTC_OK;
}

static uint64_t identity_of(const entry *self) {
    const shtc_problem *problem = &self->reader->result->problem;
    const shtc_domain *domain = &problem->domain;
    shtc_text text = {0};
    shtc_text_append(&text, "%s %s %s %d", self->spec->name, self->spelt,
                     shtc_scheme_word(problem->method.name), problem->method.order);
    for (int axis = 0; axis < domain->dimension; axis++)
        shtc_text_append(&text, " %d %.12g %.12g", domain->cells[axis], domain->lower[axis],
                         domain->upper[axis]);
    return shtc_hash_string(SHTC_HASH_START, shtc_arena_adopt(&self->reader->arena, &text));
}

/* The reference is read at the start alone, so a resumed run need not have it where it was. */
static shtc_status record(entry *self) {
    shtc_reader *reader = self->reader;
    const shtc_tree *subtract = shtc_given(self->node, "subtract");
    const char *identity =
        shtc_arena_print(&reader->arena, "%s%s", self->spelt, subtract ? ", subtract" : "");
    self->spec->identity = identity_of(self);
    if (subtract) {
        SHTC_TRY(shtc_read_path(reader, subtract, &self->spec->reference));
        spell(self, "subtract", shtc_yaml_string(reader, self->spec->reference));
    }
    SHTC_TRY(shtc_record_value(reader, self->spec->name,
                               shtc_arena_print(&reader->arena, "{%s}", self->spelt)));
    reader->last_setting->identity = identity;
    return SHTC_OK;
}

static shtc_status read_monitor(shtc_reader *reader, const shtc_tree *node,
                                shtc_monitor_spec *spec) {
    entry self = {reader, node, spec, .spelt = ""};
    const char *box = NULL;
    int kind = 0;
    SHTC_TRY(shtc_check_entry_name(reader, node, "name a file"));
    SHTC_TRY(shtc_check_keys(reader, node, &keys));
    SHTC_TRY(find_kind(&self, &kind));
    *spec = (shtc_monitor_spec){.name = node->key,
                                .flux = SHTC_NO_FLUX,
                                .tally.statistic = kind == MAXIMUM ? SHTC_MAXIMUM
                                                   : kind == RMS   ? SHTC_MEAN_SQUARE
                                                                   : SHTC_TRANSFORM};
    SHTC_TRY(shtc_select_box(reader, shtc_given(node, "box"), &self.region, &box));
    const shtc_tree *subject = shtc_given(node, keys.word[kind]);
    SHTC_TRY(kind == FLUX ? read_surface(&self, subject, box != NULL)
                          : read_fields(&self, keys.word[kind], subject));
    spell(&self, "box", box);
    memcpy(spec->lower, self.region.lower, sizeof spec->lower);
    memcpy(spec->upper, self.region.upper, sizeof spec->upper);
    SHTC_TRY(kind <= FOURIER
                 ? read_frequencies(&self)
                 : refuse_key(&self, "frequencies", "only flux and fourier have frequencies"));
    SHTC_TRY(read_window(&self));
    return record(&self);
}

shtc_status shtc_read_monitors(shtc_reader *reader, shtc_tree *node) {
    shtc_case *result = reader->result;
    SHTC_TRY(shtc_check_mapping(reader, node, "NAME"));
    if (node->count > SHTC_MAX_MONITORS)
        return shtc_refuse(reader->error, node, "a case is limited to %d monitors",
                           SHTC_MAX_MONITORS);
    if (!(result->monitors =
              shtc_arena_allocate(&reader->arena, (size_t)node->count, sizeof *result->monitors)))
        return shtc_fail_memory(reader->error);
    SHTC_FOR_CHILDREN(child, node) {
        if (!shtc_is_removed(child))
            SHTC_TRY(read_monitor(reader, child, &result->monitors[result->monitor_count++]));
    }
    return SHTC_OK;
}
