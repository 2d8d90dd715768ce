/* From a medium's formula to a number times a material. */
#include <math.h>
#include <string.h>

#include "case/medium.h"
#include "formula/parse.h"

enum { MOST_SAMPLES = 1 << 18, ROW = 64 };

const char shtc_medium_gain[] =
    "which is a gain, so the energy would grow without bound; a medium may only lose energy, so "
    "give 0 or more, and drive the waves under sources";

/* Moves the constants of a product into `factor`, and returns what is left. */
static shtc_node peel(shtc_graph *graph, shtc_node node, shtc_node *factor) {
    const shtc_graph_entry entry = graph->nodes[node];
    if (!(entry.depends & SHTC_ON_POSITION)) {
        *factor = shtc_graph_multiply(graph, *factor, node);
        return SHTC_ONE;
    }
    if (entry.op == SHTC_OP_DIVIDE &&
        !shtc_graph_depends(graph, entry.operand[1], SHTC_ON_POSITION)) {
        *factor = shtc_graph_divide(graph, *factor, entry.operand[1]);
        return peel(graph, entry.operand[0], factor);
    }
    if (entry.op != SHTC_OP_MULTIPLY || entry.operand[0] == entry.operand[1])
        return node;
    const shtc_node first = peel(graph, entry.operand[0], factor);
    return shtc_graph_multiply(graph, first, peel(graph, entry.operand[1], factor));
}

static const char *spell(shtc_reader *reader, const shtc_graph *graph, shtc_node node) {
    shtc_text text = {0};
    shtc_graph_spell(graph, node, &text);
    return shtc_arena_adopt(&reader->arena, &text);
}

/* Parameters stay names, so that new values need no new kernels. But a rate would take one that is
 * named as a scalar dual is, such as s, for that dual. */
static bool may_keep_parameters(const shtc_reader *reader) {
    const shtc_system *system = reader->result->problem.system;
    for (int i = 0; i < reader->scope.parameter_count; i++)
        for (int f = 0; f < system->field_count; f++)
            if (strcmp(reader->scope.parameters[i].name, system->fields[f].dual) == 0)
                return false;
    return true;
}

static bool uses_files(const shtc_graph *graph, const shtc_scope *scope) {
    for (const shtc_graph_entry *entry = graph->nodes; entry < graph->nodes + graph->count; entry++)
        if (entry->op == SHTC_OP_INPUT && entry->group == SHTC_GROUP_MATERIAL &&
            !scope->definitions[entry->index].text)
            return true;
    return false;
}

static shtc_status factorise(shtc_reader *reader, shtc_graph *graph, const char *text,
                             shtc_coefficient *coefficient) {
    shtc_vocabulary vocabulary = {reader->scope, .keeps_materials = true,
                                  .keeps_parameters = may_keep_parameters(reader)};
    vocabulary.scope.has_position = true;
    shtc_node root = SHTC_ZERO, factor = SHTC_ONE;
    SHTC_TRY(shtc_graph_create(graph, reader->error));
    SHTC_TRY(shtc_graph_parse(graph, text, &vocabulary, &root, reader->error));
    const shtc_node shape = peel(graph, root, &factor);
    *coefficient = (shtc_coefficient){graph->nodes[factor].value, spell(reader, graph, factor),
                                      shape == SHTC_ONE ? NULL : spell(reader, graph, shape),
                                      .uses_files = uses_files(graph, &reader->scope)};
    if (!isfinite(coefficient->factor))
        return shtc_fail(reader->error, SHTC_BAD_INPUT,
                         "the value is not finite: look for a division by zero, an overflow, or a "
                         "root or logarithm of a negative number");
    return shtc_graph_check(graph, reader->error);
}

/* At the centres of the cells, or of as many equal parts as are affordable. */
static void sample(const shtc_domain *domain, const shtc_formula *formula,
                   shtc_coefficient *coefficient) {
    const int most = (int)round(pow(MOST_SAMPLES, 1.0 / domain->dimension));
    int counts[3] = {1, 1, 1};
    for (int axis = 0; axis < domain->dimension; axis++)
        counts[axis] = domain->cells[axis] < most ? domain->cells[axis] : most;
    for (int first = 0; first < counts[0] * counts[1] * counts[2]; first += ROW) {
        double at[3][ROW] = {{0}}, values[ROW];
        for (int i = 0; i < ROW; i++)
            for (int axis = 0, rest = first + i; axis < domain->dimension; rest /= counts[axis++])
                at[axis][i] = domain->lower[axis] + (domain->upper[axis] - domain->lower[axis]) *
                                                        (rest % counts[axis] + 0.5) / counts[axis];
        shtc_formula_evaluate(formula, ROW, (const double *[]){at[0], at[1], at[2]}, 0, values);
        for (int i = 0; i < ROW; i++) {
            coefficient->least = fmin(coefficient->least, values[i]);
            coefficient->largest = fmax(coefficient->largest, values[i]);
        }
    }
}

static shtc_status find_range(shtc_reader *reader, const char *text,
                              shtc_coefficient *coefficient) {
    coefficient->least = coefficient->largest = coefficient->shape ? NAN : coefficient->factor;
    if (!coefficient->shape || coefficient->uses_files)
        return SHTC_OK;
    shtc_scope scope = reader->scope;
    scope.has_position = true;
    shtc_formula *formula = NULL;
    SHTC_TRY(shtc_formula_create(text, &scope, &formula, reader->error));
    sample(&reader->result->problem.domain, formula, coefficient);
    shtc_formula_destroy(formula);
    return SHTC_OK;
}

shtc_status shtc_coefficient_parse(shtc_reader *reader, const shtc_tree *node, const char *text,
                                   shtc_coefficient *coefficient) {
    shtc_graph graph = {0};
    shtc_status status = factorise(reader, &graph, text, coefficient);
    shtc_graph_destroy(&graph);
    if (status == SHTC_OK)
        status = find_range(reader, text, coefficient);
    if (status != SHTC_OK)
        shtc_tree_blame(node, NULL, reader->error);
    shtc_reader_note_uses(reader, SHTC_FIXES_PHYSICS);
    return status;
}

shtc_status shtc_coefficient_read(shtc_reader *reader, const shtc_tree *node, const char *why,
                                  shtc_coefficient *coefficient, const char **text) {
    SHTC_TRY(shtc_read_formula_text(reader, node, "a number or a formula", text));
    SHTC_TRY(shtc_coefficient_parse(reader, node, *text, coefficient));
    if (coefficient->least < 0)
        return shtc_refuse(reader->error, node, "the value %s %.6g, %s",
                           coefficient->shape ? "falls to" : "is", coefficient->least, why);
    return SHTC_OK;
}

static shtc_status add_material(shtc_reader *reader, const shtc_tree *node, const char *text,
                                const char *meaning, const char **name) {
    shtc_case *result = reader->result;
    if (result->material_count == SHTC_MAX_MATERIALS)
        return shtc_refuse(reader->error, node,
                           "a case is limited to %d materials, and each shape in the medium is "
                           "one; write several as multiples of one material",
                           SHTC_MAX_MATERIALS);
    *name = shtc_arena_print(&reader->arena, "medium%d", ++reader->medium.material_count);
    SHTC_TRY(shtc_medium_check_name(reader, node, *name));
    shtc_case_data *data = &result->materials[result->material_count];
    shtc_tree formula = *node;
    formula.kind = SHTC_SCALAR;
    formula.text = text;
    SHTC_TRY(shtc_read_formula(reader, &formula, false, &data->formula, &text));
    data->key = shtc_arena_print(&reader->arena, "medium.%s", reader->key->name);
    reader->scope.definitions[result->material_count] = (shtc_definition){*name, text, true};
    reader->scope.definition_count = ++result->material_count;
    shtc_medium_report(reader, shtc_arena_print(&reader->arena, "%s %s %s", *name,
                                                meaning ? "is the shape of" : "=",
                                                meaning ? meaning : text));
    return SHTC_OK;
}

static shtc_status find_material(shtc_reader *reader, const shtc_tree *node, const char *text,
                                 const char *meaning, const char **name) {
    for (const shtc_definition *known = reader->scope.definitions;
         known < reader->scope.definitions + reader->scope.definition_count; known++)
        if (strcmp(known->name, text) == 0 || (known->text && strcmp(known->text, text) == 0)) {
            *name = known->name;
            return SHTC_OK;
        }
    return add_material(reader, node, text, meaning, name);
}

shtc_status shtc_coefficient_spell(shtc_reader *reader, const shtc_tree *node,
                                   const shtc_coefficient *coefficient, shtc_averaging averaging,
                                   const char **text) {
    shtc_arena *arena = &reader->arena;
    const char *shape = coefficient->shape;
    const bool is_squared = shape && !coefficient->uses_files && averaging == SHTC_AVERAGE_SQUARE;
    if (shape && !coefficient->uses_files) /* no material can be made of a file's */
        SHTC_TRY(find_material(reader, node,
                               is_squared ? shtc_arena_print(arena, "(%s)^2", shape) : shape,
                               coefficient->meaning, &shape));
    *text = shtc_arena_print(arena, "(%s)*%s(%s)", coefficient->factor_text,
                             is_squared ? "sqrt" : "", shape ? shape : "1");
    return SHTC_OK;
}
