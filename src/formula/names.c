/* What a name in a formula stands for. */
#include <math.h>
#include <stdio.h>

#include "base/suggest.h"
#include "formula/functions.h"
#include "formula/parser.h"

static const char *const axes[] = {"x", "y", "z"};

/* Stands for any function of position where a check needs a number: positive, and not round. */
static const double typical_value = 1.2345;

static shtc_node position_input(shtc_parser *parser, int group, int index, const char *name) {
    return shtc_graph_input(parser->graph,
                            (shtc_input){group, index, SHTC_ON_POSITION, name, typical_value});
}

static const char *nearest_name(const shtc_vocabulary *vocabulary, const char *word) {
    const shtc_scope *scope = &vocabulary->scope;
    shtc_suggestion suggestion = {.word = word};
    for (int i = 0; i < scope->parameter_count; i++)
        shtc_suggestion_offer(&suggestion, scope->parameters[i].name);
    for (int i = 0; i < scope->definition_count; i++)
        shtc_suggestion_offer(&suggestion, scope->definitions[i].name);
    for (int i = 0; i < vocabulary->variable_count; i++)
        if (vocabulary->variables[i].size)
            shtc_suggestion_offer(&suggestion, vocabulary->variables[i].name);
    for (int axis = 0; axis < 3 && scope->has_position; axis++)
        shtc_suggestion_offer(&suggestion, axes[axis]);
    if (scope->has_time)
        shtc_suggestion_offer(&suggestion, "t");
    if (scope->has_delta)
        shtc_suggestion_offer(&suggestion, "delta");
    shtc_suggestion_offer(&suggestion, "pi");
    for (int i = 0; i < vocabulary->own.count; i++)
        shtc_suggestion_offer(&suggestion, vocabulary->own.names[i]);
    for (int i = 0; shtc_function_at(i); i++)
        shtc_suggestion_offer(&suggestion, shtc_function_at(i)->name);
    return suggestion.best;
}

static shtc_status refuse_unknown(shtc_parser *parser) {
    char word[80];
    (void)snprintf(word, sizeof word, "%.*s", parser->token.length, parser->token.start);
    for (int i = 0; i < parser->vocabulary.own.count; i++)
        if (shtc_token_is(parser->token, parser->vocabulary.own.names[i]))
            return shtc_parser_fail(parser, "'%s' is an operator: write %s(...)", word, word);
    if (parser->vocabulary.scope.has_delta && shtc_token_is(parser->token, "delta"))
        return shtc_parser_fail(parser, "'delta' is no parameter or material here; for Dirac's "
                                        "function, write delta(x - 0.5)");
    const char *nearest = nearest_name(&parser->vocabulary, word);
    if (nearest)
        return shtc_parser_fail(parser, "unknown name '%s'; did you mean '%s'?", word, nearest);
    if (shtc_token_is(parser->token, "e"))
        return shtc_parser_fail(parser, "unknown name 'e'; write exp(a) for e^a");
    return shtc_parser_fail(parser,
                            "unknown name '%s': it is no function, and no parameter or material "
                            "defined before its use",
                            word);
}

static shtc_status inline_definition(shtc_parser *parser, int index) {
    const shtc_definition *definition = &parser->vocabulary.scope.definitions[index];
    if (!definition->text)
        return shtc_parser_fail(parser,
                                "the material '%s' comes from a file, so only the energy and a "
                                "system's rates can use it",
                                definition->name);
    shtc_parser inner = *parser;
    inner.vocabulary.scope.definition_count = index;
    inner.vocabulary.scope.has_time = inner.vocabulary.scope.has_delta = false;
    const shtc_status status = shtc_parser_read(&inner, definition->text, &parser->inlined[index]);
    if (status != SHTC_OK && inner.depth <= SHTC_MAX_NESTING)
        shtc_error_prefix(parser->error, "in the material '%s': ", definition->name);
    parser->depth = inner.depth;
    return status;
}

static shtc_status use_definition(shtc_parser *parser, int index, shtc_node *node) {
    shtc_definition *definition = &parser->vocabulary.scope.definitions[index];
    if (!parser->vocabulary.scope.has_position)
        return shtc_parser_fail(parser, "'%s' is a material, but this value must be a constant",
                                definition->name);
    definition->used = true;
    if (parser->vocabulary.keeps_materials) {
        *node = position_input(parser, SHTC_GROUP_MATERIAL, index, definition->name);
        return SHTC_OK;
    }
    if (parser->inlined[index] == SHTC_NOT_INLINED)
        SHTC_TRY(inline_definition(parser, index));
    *node = parser->inlined[index];
    return SHTC_OK;
}

static shtc_status use_parameter(shtc_parser *parser, int index, shtc_node *node) {
    shtc_parameter *parameter = &parser->vocabulary.scope.parameters[index];
    const shtc_input input = {SHTC_GROUP_PARAMETER, index, SHTC_ON_PARAMETER, parameter->name,
                              parameter->value};
    parameter->used = true;
    *node = parser->vocabulary.keeps_parameters ? shtc_graph_input(parser->graph, input)
                                                : shtc_graph_number(parser->graph, input.value);
    return SHTC_OK;
}

static shtc_status use_axis(shtc_parser *parser, int axis, shtc_node *node) {
    if (!parser->vocabulary.scope.has_position)
        return shtc_parser_fail(parser, "'%s' is a coordinate, but this value must be a constant",
                                axes[axis]);
    *node = position_input(parser, axis, 0, axes[axis]);
    return SHTC_OK;
}

static shtc_status use_time(shtc_parser *parser, shtc_node *node) {
    if (!parser->vocabulary.scope.has_time)
        return shtc_parser_fail(parser, "'t' is the time, on which this formula cannot depend");
    *node =
        shtc_graph_input(parser->graph, (shtc_input){SHTC_GROUP_TIME, 0, SHTC_ON_SCALAR, "t", 0});
    return SHTC_OK;
}

static shtc_status use_variable(shtc_parser *parser, const shtc_variable *variable,
                                shtc_node *node) {
    if (variable->size == 0)
        return shtc_parser_fail(parser,
                                "'%s' is a dual, a derivative of the energy; write the energy in "
                                "the state (%s, ...), or define '%s' under parameters",
                                variable->name, parser->vocabulary.variables[0].name,
                                variable->name);
    *node = variable->nodes[0];
    return SHTC_OK;
}

const shtc_variable *shtc_parser_find_variable(const shtc_parser *parser) {
    for (int i = 0; i < parser->vocabulary.variable_count; i++)
        if (shtc_token_is(parser->token, parser->vocabulary.variables[i].name))
            return &parser->vocabulary.variables[i];
    return NULL;
}

shtc_status shtc_parser_look_up(shtc_parser *parser, shtc_node *node) {
    const shtc_scope *scope = &parser->vocabulary.scope;
    const shtc_variable *variable = shtc_parser_find_variable(parser);
    if (variable && variable->size)
        return use_variable(parser, variable, node);
    for (int i = 0; i < scope->definition_count; i++)
        if (shtc_token_is(parser->token, scope->definitions[i].name))
            return use_definition(parser, i, node);
    for (int i = 0; i < scope->parameter_count; i++)
        if (shtc_token_is(parser->token, scope->parameters[i].name))
            return use_parameter(parser, i, node);
    for (int axis = 0; axis < 3; axis++)
        if (shtc_token_is(parser->token, axes[axis]))
            return use_axis(parser, axis, node);
    if (shtc_token_is(parser->token, "t"))
        return use_time(parser, node);
    if (!shtc_token_is(parser->token, "pi"))
        return variable ? use_variable(parser, variable, node) : refuse_unknown(parser);
    *node = shtc_graph_number(parser->graph, M_PI);
    return SHTC_OK;
}
