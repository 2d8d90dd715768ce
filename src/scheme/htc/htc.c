/* The explicit scheme: all fields on cells, the finite volumes of the paper's (41),
 *
 *     dq/dt = -sum over faces f* / h - (J + R) p + S,
 *
 * with an energy-conserving flux f*, and Runge-Kutta in time. For a wave system the central flux is
 * such a flux, and the sum is the central difference of H_k p. */
#include "scheme/conductor.h"
#include "scheme/htc/abgrall.h"
#include "scheme/htc/runge_kutta.h"
#include "scheme/relaxation.h"

typedef struct {
    shtc_dynamics *dynamics;
    shtc_rk_plan plan;
    double dt, shortest_decay;
    bool with_fluxes; /* the general flux, rather than differences of the duals */

    /* A stage reads `duals` at its neighbours, and leaves the next stage's in `next_duals`.
     * The two then change places. The stage value of q itself is never stored. No neighbour reads
     * the duals of what is confined, so those are renewed in place. */
    shtc_field duals, next_duals, confined_duals;
    shtc_field stored[SHTC_MAX_RK_REGISTERS][SHTC_KIND_COUNT], stored_memory[SHTC_MAX_RK_REGISTERS];
    const shtc_field *registers[SHTC_KIND_COUNT][SHTC_MAX_RK_REGISTERS];
    const shtc_field *memory_registers[SHTC_MAX_RK_REGISTERS];
    shtc_field stage_memory;
    shtc_field layer_work, damping_work[SHTC_KIND_COUNT]; /* running totals within a step */

    shtc_sweep *stages[SHTC_MAX_STAGES], *first_duals;
    shtc_relaxation relaxation;
} htc;

static shtc_values load_duals(shtc_point at, const htc *scheme) {
    const shtc_set confined = at.state->confined;
    return shtc_plus(at, shtc_load_some(at, &scheme->duals, ~confined),
                     shtc_load_some(at, &scheme->confined_duals, confined));
}

static void save_duals(shtc_point at, const htc *scheme, shtc_part part, const shtc_field *field,
                       shtc_values q) {
    const shtc_values p = shtc_duals_at(at, q, part.components);
    shtc_save_some(at, part.kind == SHTC_SPREAD ? field : &scheme->confined_duals, part.components,
                   p);
    if (scheme->with_fluxes)
        shtc_flux_save(at, field, q, p);
}

typedef struct {
    const htc *scheme;
    const shtc_rk_stage *stage;
    shtc_node dt;
    shtc_values p;
    const shtc_booking *booking; /* at the stage's weight; NULL if that is zero */
} stage_context;

/* dpsi/dt = sigma (g - psi) */
static shtc_node advance_memory(shtc_layer_point in, const void *context) {
    const stage_context *own = context;
    const htc *scheme = own->scheme;
    const shtc_rk_plan *plan = &scheme->plan;
    shtc_graph *graph = in.at.graph;
    const shtc_node psi = shtc_layer_read(in, own->stage == plan->stages ? in.absorber->memory
                                                                         : &scheme->stage_memory);
    const shtc_node rate = shtc_graph_multiply(
        graph, in.sigma, shtc_graph_subtract(graph, shtc_layer_derivative(in, own->p), psi));
    const shtc_node next = shtc_rk_advance(in.at.sweep, own->stage, own->dt,
                                           scheme->memory_registers, in.term->index, rate);
    if (own->stage < &plan->stages[plan->stage_count - 1])
        shtc_layer_store(in, &scheme->stage_memory, next);
    return psi;
}

/* With the inertia of the step's start. */
static void slow_conductors(shtc_point at, const htc *scheme, shtc_set set, shtc_values *rate,
                            shtc_values *loss) {
    const shtc_values inertia =
        shtc_conductor_inertia(at, shtc_load_state(at), set, &scheme->shortest_decay);
    SHTC_FOR_SET(c, set & shtc_conducting(at.state)) {
        const shtc_node whole = rate->of[c];
        rate->of[c] = shtc_graph_divide(at.graph, whole, inertia.of[c]);
        loss->of[c] = shtc_graph_subtract(at.graph, loss->of[c],
                                          shtc_graph_subtract(at.graph, whole, rate->of[c]));
    }
}

/* S, and the memory of the layers. */
static shtc_values forcing_at(shtc_point at, const stage_context *own) {
    const shtc_dynamics *dynamics = own->scheme->dynamics;
    shtc_values forcing = {0};
    shtc_sources_describe(&dynamics->sources, at, SHTC_EVERY_COMPONENT, &forcing, own->booking);
    shtc_absorber_describe(&dynamics->absorber, at, SHTC_EVERY_COMPONENT, advance_memory, own,
                           &forcing, own->booking, &own->scheme->layer_work);
    return forcing;
}

/* dq/dt of a part. What the confined parts do to the spread one is in its forcing. */
static shtc_values rate_at(shtc_point at, const stage_context *own, shtc_part part,
                           shtc_values forcing) {
    const htc *scheme = own->scheme;
    const shtc_set set = part.components;
    const shtc_values p = shtc_only(own->p, set | ~at.state->confined);
    shtc_values loss = shtc_minus(at, (shtc_values){0}, shtc_damping_terms(at, p, set));
    const shtc_values divergence =
        scheme->with_fluxes
            ? shtc_flux_divergence(at, &scheme->duals,
                                   scheme->dynamics->method.flux == SHTC_ABGRALL_FLUX)
            : shtc_derivative_terms(at, p, set);
    shtc_values rate = shtc_minus(at, shtc_plus(at, shtc_only(forcing, set), loss),
                                  shtc_plus(at, divergence, shtc_skew_terms(at, p, set)));
    slow_conductors(at, scheme, set, &rate, &loss);
    shtc_book(at, own->booking, SHTC_DAMPING_WORK, &scheme->damping_work[part.kind],
              shtc_part_heat_index(part), loss);
    return rate;
}

/* Returns the part's next stage value. */
static shtc_values advance_part(shtc_point at, const stage_context *own, shtc_part part,
                                shtc_values forcing) {
    const htc *scheme = own->scheme;
    shtc_values q = rate_at(at, own, part, forcing);
    SHTC_FOR_SET(c, part.components) {
        q.of[c] = shtc_rk_advance(at.sweep, own->stage, own->dt, scheme->registers[part.kind], c,
                                  q.of[c]);
    }
    save_duals(at, scheme, part, &scheme->next_duals, q);
    return q;
}

static shtc_sweep *describe_stage(const htc *scheme, int s) {
    shtc_dynamics *dynamics = scheme->dynamics;
    const shtc_point at = shtc_point_of(&dynamics->state, "HTCStage", SHTC_EVERY_STEP);
    const shtc_rk_stage *stage = &scheme->plan.stages[s];
    stage_context own = {scheme, stage, shtc_sweep_scalar(at.sweep, &scheme->dt),
                         .p = load_duals(at, scheme)};
    const shtc_booking booking = {&dynamics->ledger, own.p,
                                  shtc_graph_scale(at.graph, stage->weight, own.dt),
                                  .is_first = s == 0, .is_last = s == scheme->plan.stage_count - 1};
    own.booking = stage->weight != 0 || s == 0 ? &booking : NULL;
    shtc_values forcing = forcing_at(at, &own), confined_q = {0};
    SHTC_FOR_PARTS(part, at) {
        const shtc_values q = advance_part(at, &own, part, forcing);
        if (part.kind == SHTC_CONFINED) {
            shtc_part_pull(at, part, own.p, SHTC_EVERY_COMPONENT, &forcing);
            SHTC_FOR_SET(c, booking.is_last ? part.components : 0) {
                shtc_sweep_add_to(at.sweep, &confined_q.of[c], q.of[c]);
            }
        } else if (booking.is_last) {
            shtc_bounds_describe(at, shtc_plus(at, q, confined_q), SHTC_CHANGING_BOUNDS,
                                 &dynamics->next_bounds);
        }
    }
    return at.sweep;
}

static void declare_duals(htc *scheme, shtc_inventory *inventory) {
    shtc_state *state = &scheme->dynamics->state;
    shtc_halo_shape halo = shtc_halo_of_duals(state, SHTC_EVERY_COMPONENT, SHTC_CELLS);
    const int rows =
        scheme->with_fluxes ? shtc_flux_widen(state, &halo) : state->system->component_count;
    shtc_inventory_haloed(inventory, &scheme->duals, "duals", SHTC_CELLS, rows, halo);
    shtc_inventory_haloed(inventory, &scheme->next_duals, "next duals", SHTC_CELLS, rows, halo);
    shtc_inventory_field(inventory, state->scratch, "scratch", SHTC_CELLS, SHTC_HALOED, rows)
        ->lender = &scheme->next_duals;
    scheme->duals.mostly_zero = scheme->next_duals.mostly_zero = state->scratch->mostly_zero =
        state->mostly_zero;
    shtc_parts_declare_confined(state, &scheme->confined_duals, "confined duals", inventory);
}

static void declare_registers(htc *scheme, shtc_inventory *inventory) {
    shtc_state *state = &scheme->dynamics->state;
    const shtc_absorber *absorber = &scheme->dynamics->absorber;
    scheme->registers[SHTC_SPREAD][0] = scheme->registers[SHTC_CONFINED][0] = state->q;
    scheme->memory_registers[0] = absorber->memory;
    for (int r = 1; r < scheme->plan.register_count; r++) {
        shtc_parts_declare(state, scheme->stored[r], "register", inventory);
        shtc_absorber_declare_like_memory(absorber, &scheme->stored_memory[r], "memory register",
                                          inventory);
        for (shtc_kind kind = SHTC_SPREAD; kind <= SHTC_CONFINED; kind++)
            scheme->registers[kind][r] = &scheme->stored[r][kind];
        scheme->memory_registers[r] = &scheme->stored_memory[r];
    }
    shtc_absorber_declare_like_memory(absorber, &scheme->stage_memory, "stage memory", inventory);
    shtc_inventory_sparse(inventory, &scheme->layer_work, "layer work", SHTC_CELLS,
                          absorber->layer_regions, absorber->axis_count);
    shtc_parts_declare_heat(state, state->live, scheme->damping_work, inventory);
}

static shtc_status declare(void *self, shtc_dynamics *dynamics, const shtc_domain *domain,
                           shtc_inventory *inventory, shtc_error *error) {
    (void)domain;
    htc *scheme = self;
    const shtc_method *method = &dynamics->method;
    scheme->dynamics = dynamics;
    scheme->with_fluxes = shtc_method_has_fluxes(method, dynamics->state.system);
    SHTC_TRY(shtc_rk_plan_create(method->time_order, method->relaxation, &scheme->plan, error));
    declare_duals(scheme, inventory);
    declare_registers(scheme, inventory);
    for (int s = 0; s < scheme->plan.stage_count; s++)
        scheme->stages[s] = describe_stage(scheme, s);
    const shtc_point at =
        shtc_point_of(&dynamics->state, "HTCDuals",
                      method->relaxation || method->dissipates ? SHTC_EVERY_STEP : SHTC_SELDOM);
    SHTC_FOR_PARTS(part, at) {
        save_duals(at, scheme, part, &scheme->duals, shtc_load_state(at));
    }
    scheme->first_duals = at.sweep;
    if (method->relaxation)
        shtc_relaxation_describe(&scheme->relaxation, at.state,
                                 scheme->stored[scheme->plan.increment_register]);
    return SHTC_OK;
}

static void stability(const void *self, double *oscillation, double *decay) {
    const htc *scheme = self;
    *oscillation = scheme->plan.oscillation_limit;
    *decay = scheme->plan.decay_limit;
}

static void refresh(void *self) {
    const htc *scheme = self;
    shtc_sweep_run(scheme->first_duals, scheme->dynamics->state.grid);
}

static shtc_status advance(void *self, shtc_attempt *attempt, shtc_error *error) {
    (void)error;
    htc *scheme = self;
    shtc_dynamics *dynamics = scheme->dynamics;
    shtc_state *state = &dynamics->state;
    scheme->dt = attempt->dt;
    scheme->shortest_decay = shtc_shortest_decay(attempt->dt, scheme->plan.decay_limit);
    shtc_bounds_clear(&dynamics->next_bounds, state, SHTC_CHANGING_BOUNDS);
    for (int s = 0; s < scheme->plan.stage_count; s++) {
        shtc_sources_set_time(&dynamics->sources,
                              state->time + scheme->plan.stages[s].node * attempt->dt);
        shtc_sweep_run(scheme->stages[s], state->grid);
        shtc_field_swap(&scheme->duals, &scheme->next_duals);
    }
    state->scratch[0].data = scheme->next_duals.data;
    shtc_dynamics_conclude(dynamics, attempt);
    if (dynamics->method.relaxation && shtc_relax_step(&scheme->relaxation, attempt)) {
        refresh(scheme);
        shtc_dynamics_bound(dynamics);
    }
    return SHTC_OK;
}

const shtc_scheme shtc_htc_scheme = {.size = sizeof(htc),
                                     .declare = declare,
                                     .refresh = refresh,
                                     .follow = refresh,
                                     .stability = stability,
                                     .advance = advance};
