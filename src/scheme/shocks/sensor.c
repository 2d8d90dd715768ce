#include "scheme/shocks/sensor.h"

#include <float.h>
#include <math.h>

/* Fitted to Riemann problems and sawtooth waves, for order 2 and for the higher ones. The more
 * dispersive a stencil, the longer the ripples behind its shocks, and the earlier and harder they
 * must be damped. Central differences hardly see their parasitic ripples, which alternate from cell
 * to cell, so those need the most. */
static const shtc_sensor SENSORS[][2] = {
    [SHTC_SIMM] = {{{0.11, 0.22, 0.3, 0.06}, {0.05, 0.03, 0.02, 1e-4}},
                   {{0.25, 0.09, 0.15, 0.2}, {0.1, 0.02, 0.02, 1e-4}}},
    [SHTC_FDTD] = {{{0.13, 0.2, 0.3, 0.17}, {0.03, 0.06, 0.02, 1e-4}},
                   {{0.25, 0.09, 0.2, 0.2}, {0.1, 0.02, 0.02, 1e-4}}},
    [SHTC_HTC] = {{{0.04, 0.85, 0.45, 0.08}, {2.3, 1, 1, 1e-4}},
                  {{0.08, 0.24, 0.5, 0.33}, {2.9, 3, 1.5, 1e-5}}}};
static const shtc_sensor FLUID = {{0.2, 0.5, 0.5, 0.05}, {0.02, 0.12, 0.1, 1e-4}};

static double clamped(double value, double least, double most) {
    return fmin(fmax(value, least), most);
}

static shtc_ramp between(shtc_ramp a, shtc_ramp b, double t) {
    return (shtc_ramp){a.threshold + t * (b.threshold - a.threshold),
                       a.gain + t * (b.gain - a.gain), a.most + t * (b.most - a.most),
                       a.share + t * (b.share - a.share)};
}

/* How dispersive a staggered scheme is with its steps: 1 for order 2 at a Courant number of 1/2.
 * Order 4 in time counts as a third of the step. */
static double dispersion_of(const shtc_method *method, double courant) {
    const double step = method->time_order == 2 ? courant : courant / 3;
    if (method->name == SHTC_SIMM)
        return ((method->order == 2) + 2 * step * step) / 1.5;
    return method->order == 2 ? 1 : step * step;
}

shtc_sensor shtc_sensor_for(const shtc_system *system, const shtc_method *method, double courant,
                            double spread) {
    const shtc_sensor *low = SENSORS[method->name], *high = low + 1;
    if (method->name == SHTC_HTC)
        return system->is_fluid ? FLUID : low[method->order > 2];
    const double dispersion = dispersion_of(method, courant);
    const double t = method->order == 2 ? 1 : clamped(2 * dispersion - 0.5, 0, 1);
    shtc_sensor sensor = {between(high->fronts, low->fronts, t),
                          between(high->ripples, low->ripples, t)};
    /* Long steps make long ripples. But a very long one is so because the fast waves are absent. */
    const double excess = clamped(dispersion, 1, 9);
    sensor.fronts.threshold /= excess;
    sensor.fronts.gain *= excess;
    /* Weak shocks need less, and FDTD then needs fewer passes. */
    sensor.fronts.most *=
        method->name == SHTC_FDTD ? clamped(sqrt(spread), 1.0 / 3, 1) : sqrt(excess);
    return sensor;
}

static shtc_node respond(shtc_point at, const shtc_ramp *ramp, shtc_reading reading) {
    shtc_graph *graph = at.graph;
    const shtc_node floor = shtc_graph_add(
        graph,
        shtc_graph_multiply(graph, shtc_sweep_scalar(at.sweep, &ramp->share), reading.largest),
        shtc_graph_number(graph, DBL_MIN));
    const shtc_node roughness =
        shtc_graph_divide(graph, reading.bend, shtc_graph_add(graph, reading.slope, floor));
    const shtc_node above = shtc_graph_apply(
        graph, SHTC_OP_LARGER,
        shtc_graph_subtract(graph, roughness, shtc_sweep_scalar(at.sweep, &ramp->threshold)),
        SHTC_ZERO, SHTC_ZERO);
    return shtc_graph_apply(
        graph, SHTC_OP_SMALLER,
        shtc_graph_multiply(graph, shtc_sweep_scalar(at.sweep, &ramp->gain), above),
        shtc_sweep_scalar(at.sweep, &ramp->most), SHTC_ZERO);
}

shtc_strength shtc_sensor_strength(shtc_point at, const shtc_sensor *sensor, shtc_reading reading) {
    const shtc_node at_fronts = respond(at, &sensor->fronts, reading);
    return (shtc_strength){
        at_fronts, shtc_graph_add(at.graph, at_fronts, respond(at, &sensor->ripples, reading))};
}

shtc_node shtc_sensor_window(shtc_point at, shtc_node value, unsigned axes) {
    shtc_node around = SHTC_ZERO;
    for (int axis = 0; axis < 3; axis++)
        for (int cells = -1; axes >> axis & 1U && cells <= 1; cells += 2)
            around = shtc_larger(
                at, around, shtc_magnitude(at, shtc_sweep_shift(at.sweep, value, axis, cells)));
    return shtc_graph_scale(at.graph, 0.5,
                            shtc_graph_add(at.graph, shtc_magnitude(at, value), around));
}

shtc_node shtc_second_difference(shtc_point at, shtc_node value, int axis) {
    const shtc_node sides = shtc_graph_add(at.graph, shtc_sweep_shift(at.sweep, value, axis, -1),
                                           shtc_sweep_shift(at.sweep, value, axis, 1));
    return shtc_graph_subtract(at.graph, sides, shtc_graph_scale(at.graph, 2, value));
}
