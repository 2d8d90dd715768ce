#include "model/atoms.h"

#include <stdio.h>
#include <stdlib.h>

#include "formula/parse.h"
#include "model/terms.h"

enum { DX, DY, DZ, GRAD, DIV, CURL, SYM_GRAD, NO_OPERATOR };
enum { MOST_NAMES = 2 * (SHTC_MAX_FIELDS + SHTC_MAX_COMPONENTS) };

static const char *const operator_names[] = {"dx", "dy", "dz", "grad", "div", "curl", "sym_grad"};

/* The components that a name stands for. */
typedef struct {
    int first, size;
    const char *instead; /* the dual, where the name is of the state and so has no place here */
} meaning;

/* An atom is the input with the index  operator * MOST_NAMES + name. */
typedef struct {
    const shtc_system *system;
    shtc_graph graph;
    int name_count;
    shtc_variable names[MOST_NAMES];
    shtc_node nodes[MOST_NAMES];
    meaning meanings[MOST_NAMES];
    char spellings[NO_OPERATOR][MOST_NAMES][SHTC_SYMBOL_SIZE + sizeof "sym_grad()"];
    int applying; /* the operator that is being distributed */
    shtc_status status;
    shtc_error *error;
} reading;

static shtc_node atom(reading *r, int op, int name, const char *spelling) {
    return shtc_graph_input(&r->graph, (shtc_input){SHTC_GROUP_STATE, op * MOST_NAMES + name,
                                                    SHTC_ON_STATE, spelling, 0});
}

static void add_name(reading *r, const char *spelling, meaning what) {
    const int name = r->name_count++;
    r->nodes[name] = atom(r, NO_OPERATOR, name, spelling);
    r->names[name] = (shtc_variable){spelling, 1, &r->nodes[name]};
    r->meanings[name] = what;
}

static void add_names(reading *r) {
    for (int c = 0; c < r->system->component_count; c++) {
        const shtc_component *component = &r->system->components[c];
        add_name(r, component->dual, (meaning){c, 1, NULL});
        add_name(r, component->name, (meaning){c, 1, component->dual});
    }
    for (int f = 0; f < r->system->field_count; f++) {
        const shtc_system_field *field = &r->system->fields[f];
        add_name(r, field->dual, (meaning){field->first, field->size, NULL});
        add_name(r, field->name, (meaning){field->first, field->size, field->dual});
    }
}

const char *shtc_atom_kind(int size) {
    return size == 1 ? "a scalar" : size == 3 ? "a vector" : "a symmetric tensor";
}

/* NULL where the operator does not take that kind, or acts on each component alone. */
static const shtc_operator *table_of(int op, int size) {
    if (size == 1)
        return op == GRAD ? &shtc_gradient : NULL;
    if (op == DIV)
        return size == 3 ? &shtc_divergence : &shtc_tensor_divergence;
    if (size != 3)
        return NULL;
    return op == CURL ? &shtc_curl : op == SYM_GRAD ? &shtc_symmetric_gradient : NULL;
}

static bool has_dual(const reading *r, shtc_node node) {
    return shtc_graph_depends(&r->graph, node, SHTC_ON_STATE);
}

static shtc_status check_summand(const reading *r, shtc_node node) {
    if (node == SHTC_ZERO || has_dual(r, node))
        return SHTC_OK;
    return shtc_refuse_term(&r->graph, node, r->error,
                            "has no dual in it; what drives a field goes under sources");
}

static shtc_status check_node(const reading *r, shtc_node node) {
    const shtc_graph_entry *entry = &r->graph.nodes[node];
    const shtc_node *operand = entry->operand;
    if (entry->op == SHTC_OP_INPUT) {
        const char *instead = r->meanings[entry->index % MOST_NAMES].instead;
        return !instead ? SHTC_OK
                        : shtc_fail(r->error, SHTC_BAD_INPUT,
                                    "'%s' is of the state, but a rate is written in the duals; use "
                                    "%s, the derivative of the energy by %s",
                                    entry->name, instead, entry->name);
    }
    const bool chooses = entry->op == SHTC_OP_SELECT && !has_dual(r, operand[0]);
    if (chooses || entry->op == SHTC_OP_ADD || entry->op == SHTC_OP_SUBTRACT) {
        SHTC_TRY(check_summand(r, operand[chooses]));
        return check_summand(r, operand[chooses + 1]);
    }
    if (entry->op == SHTC_OP_MULTIPLY && has_dual(r, operand[0]) != has_dual(r, operand[1]))
        return SHTC_OK;
    return shtc_refuse_term(&r->graph, node, r->error,
                            "is not linear in the duals; what is nonlinear goes into the energy");
}

static shtc_status check_linear(const reading *r, shtc_node root) {
    SHTC_TRY(shtc_graph_check(&r->graph, r->error));
    int *needed = shtc_graph_reach(&r->graph, 1, &root);
    shtc_status status = needed ? check_summand(r, root) : shtc_fail_memory(r->error);
    for (shtc_node node = 0; node <= root && status == SHTC_OK; node++)
        if (needed[node] && has_dual(r, node))
            status = check_node(r, node);
    free(needed);
    return status;
}

static shtc_status check_operand(const reading *r, shtc_input input) {
    const char *op = operator_names[r->applying];
    if (input.depends & SHTC_ON_POSITION)
        return shtc_fail(r->error, SHTC_BAD_INPUT,
                         "'%s' varies in space, so it cannot stand inside %s(); coefficients of "
                         "derivatives are constants, and the medium goes into the energy",
                         input.name, op);
    if (!(input.depends & SHTC_ON_STATE))
        return SHTC_OK;
    if (input.index / MOST_NAMES != NO_OPERATOR)
        return shtc_fail(r->error, SHTC_BAD_INPUT,
                         "the term '%s(%s)' is a second derivative; a system is of first order, so "
                         "add a field whose rate is %s",
                         op, input.name, input.name);
    const int size = r->meanings[input.index % MOST_NAMES].size;
    if (r->applying > DZ && !table_of(r->applying, size))
        return shtc_fail(r->error, SHTC_BAD_INPUT,
                         "the term '%s(%s)' has no meaning, since %s is %s; grad takes a scalar, "
                         "curl and sym_grad a vector, and div a vector or a tensor",
                         op, input.name, input.name, shtc_atom_kind(size));
    return SHTC_OK;
}

static shtc_node differentiate_atom(shtc_graph *graph, shtc_input input, void *context) {
    reading *r = context;
    if (r->status == SHTC_OK)
        r->status = check_operand(r, input);
    if (r->status != SHTC_OK || !(input.depends & SHTC_ON_STATE))
        return shtc_graph_input(graph, input);
    const int name = input.index % MOST_NAMES;
    char *spelling = r->spellings[r->applying][name];
    (void)snprintf(spelling, sizeof r->spellings[0][0], "%s(%s)", operator_names[r->applying],
                   input.name);
    return atom(r, r->applying, name, spelling);
}

static shtc_status apply_operator(void *context, int op, shtc_node argument, shtc_node *result) {
    reading *r = context;
    SHTC_TRY(check_linear(r, argument));
    r->applying = op;
    shtc_graph_copy(&r->graph, &r->graph, 1, &argument, differentiate_atom, r, result);
    return r->status;
}

static shtc_status parse(reading *r, const shtc_scope *scope, const char *text, shtc_node *root) {
    SHTC_TRY(shtc_graph_create(&r->graph, r->error));
    add_names(r);
    shtc_vocabulary vocabulary = {*scope,
                                  r->names,
                                  r->name_count,
                                  .keeps_materials = true,
                                  .keeps_parameters = true,
                                  .own = {operator_names, NO_OPERATOR, apply_operator, r}};
    vocabulary.scope.has_position = true;
    vocabulary.scope.has_time = false;
    SHTC_TRY(shtc_graph_parse(&r->graph, text, &vocabulary, root, r->error));
    return check_linear(r, *root);
}

static shtc_atom extract(reading *r, shtc_node root, shtc_node input) {
    const int index = r->graph.nodes[input].index, op = index / MOST_NAMES;
    const meaning duals = r->meanings[index % MOST_NAMES];
    shtc_node coefficient;
    shtc_graph_differentiate(&r->graph, input, 1, &root, &coefficient);
    return (shtc_atom){input,
                       coefficient,
                       duals.first,
                       duals.size,
                       table_of(op, duals.size),
                       op <= DZ ? op : SHTC_NO_AXIS};
}

static shtc_status pass_on(reading *r, shtc_node root, shtc_atom_receiver *receive, void *context) {
    shtc_node *inputs = shtc_graph_inputs(&r->graph, root);
    shtc_status status = inputs ? SHTC_OK : shtc_fail_memory(r->error);
    for (const shtc_node *input = inputs; status == SHTC_OK && *input != SHTC_ZERO; input++)
        if (has_dual(r, *input))
            status = receive(context, &r->graph, extract(r, root, *input));
    free(inputs);
    SHTC_TRY(shtc_graph_check(&r->graph, r->error));
    return status;
}

shtc_status shtc_atoms_read(const shtc_system *system, const shtc_scope *scope, const char *text,
                            shtc_atom_receiver *receive, void *context, shtc_error *error) {
    reading *r = calloc(1, sizeof *r);
    if (!r)
        return shtc_fail_memory(error);
    r->system = system;
    r->error = error;
    shtc_node root = SHTC_ZERO;
    shtc_status status = parse(r, scope, text, &root);
    if (status == SHTC_OK)
        status = pass_on(r, root, receive, context);
    shtc_graph_destroy(&r->graph);
    free(r);
    return status;
}
