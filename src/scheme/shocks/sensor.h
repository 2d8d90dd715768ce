/* How much viscosity a point gets, from the slope y of the solution around it. The roughness
 *
 *     r = |second difference of y| / (|y| + a share of the largest |y| on the grid)
 *
 * is at most (k h)^2 on a wave, and of order 1 at a jump. Below a threshold there is no viscosity
 * at all, so smooth solutions keep their bits. The share keeps the sensor from firing where y
 * vanishes, and from feeding on the noise that it makes on the ramps between shocks. */
#ifndef SHTC_SCHEME_SHOCKS_SENSOR_H
#define SHTC_SCHEME_SHOCKS_SENSOR_H

#include "scheme/method.h"
#include "scheme/point.h"

/* strength = min(gain * max(r - threshold, 0), most) */
typedef struct {
    double threshold, gain, most, share;
} shtc_ramp;

/* A front sheds ripples that are too faint for its own ramp. The second one, with a far smaller
 * share, damps those. It applies only while there is a front somewhere. */
typedef struct {
    shtc_ramp fronts, ripples;
} shtc_sensor;

/* `courant` is the number of cells that the fastest wave crosses in a step. `spread` is by how
 * much the largest speed may exceed the least, relative to that; FDTD alone asks for it. */
shtc_sensor shtc_sensor_for(const shtc_system *system, const shtc_method *method, double courant,
                            double spread);

/* Magnitudes, in the same units. */
typedef struct {
    shtc_node bend, slope, largest;
} shtc_reading;

/* Viscosities over c h. */
typedef struct {
    shtc_node at_fronts, total;
} shtc_strength;

/* The sensor is looked at each time the sweep runs. */
shtc_strength shtc_sensor_strength(shtc_point at, const shtc_sensor *sensor, shtc_reading reading);

/* The mean of a magnitude here, and of its largest at the neighbours along some axes. Unlike a
 * weighted sum, this treats a plane shock alike in any dimension. */
shtc_node shtc_sensor_window(shtc_point at, shtc_node value, unsigned axes);

shtc_node shtc_second_difference(shtc_point at, shtc_node value, int axis);

static inline shtc_node shtc_magnitude(shtc_point at, shtc_node value) {
    return shtc_graph_call(at.graph, SHTC_OP_ABS, value);
}

/* Of two values that are not negative. */
static inline shtc_node shtc_larger(shtc_point at, shtc_node a, shtc_node b) {
    return a == SHTC_ZERO   ? b
           : b == SHTC_ZERO ? a
                            : shtc_graph_apply(at.graph, SHTC_OP_LARGER, a, b, SHTC_ZERO);
}

#endif
