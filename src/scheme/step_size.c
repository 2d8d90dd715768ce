/* The size of a step, and its limit. */
#include <math.h>

#include "scheme/scheme.h"

/* dt = cfl / (stiffness * speed * sum_k 1/h_k + the frequency of J). An explicit scheme must also
 * follow the damping, and an interface, which may ring faster than the waves on either side. */
static double present_rate(const shtc_dynamics *dynamics) {
    const shtc_stencil *stencil = &dynamics->state.stencil;
    const shtc_speeds *speeds = &dynamics->speeds;
    const double *inverse = stencil->inverse_spacing;
    double rate = stencil->stiffness * speeds->wave * (inverse[0] + inverse[1] + inverse[2]);
    if (stencil->is_yee) /* leapfrog is stable up to a frequency of 2/dt, at any damping */
        return fmax(rate, speeds->frequency / 2) + speeds->oscillation / 2 +
               (dynamics->method.time_order > 2 || rate == 0 ? speeds->decay / 2 : 0);
    if (!stencil->staggered || rate == 0)
        rate = fmax(rate, speeds->frequency) + speeds->decay;
    return rate + speeds->oscillation;
}

static double unit_cfl_step(const shtc_dynamics *dynamics) {
    return 1 / (dynamics->held_rate > 0 ? dynamics->held_rate : present_rate(dynamics));
}

void shtc_dynamics_hold_step(shtc_dynamics *dynamics) {
    const double rate = present_rate(dynamics), headroom = dynamics->held_rate > 0 ? 1.02 : 1;
    if (dynamics->state.stencil.is_yee && rate > dynamics->held_rate)
        dynamics->held_rate = headroom * rate;
}

double shtc_dynamics_courant(const shtc_dynamics *dynamics, double dt) {
    const shtc_stencil *stencil = &dynamics->state.stencil;
    const double *inverse = stencil->inverse_spacing;
    const double held =
        dynamics->held_rate / (stencil->stiffness * (inverse[0] + inverse[1] + inverse[2]));
    return dt * (held > 0 ? held : dynamics->speeds.wave) * stencil->inverse_least_spacing;
}

double shtc_stepper_step_size(const shtc_stepper *stepper) {
    const shtc_method *method = &stepper->dynamics.method;
    const double by_cfl = method->cfl * unit_cfl_step(&stepper->dynamics);
    return fmin(method->dt > 0 ? method->dt : INFINITY, method->cfl > 0 ? by_cfl : INFINITY);
}

shtc_status shtc_stepper_check_step(const shtc_stepper *stepper, const shtc_domain *domain,
                                    shtc_fault *fault, shtc_error *error) {
    const shtc_dynamics *dynamics = &stepper->dynamics;
    double oscillation = 0, decay = 0;
    stepper->scheme->stability(stepper->self, &oscillation, &decay);
    const double damping = shtc_absorber_peak(&dynamics->absorber, domain);
    const double largest =
        1 / hypot((dynamics->speeds.frequency + dynamics->speeds.oscillation) / oscillation,
                  (damping + dynamics->speeds.decay) / decay);
    const double dt = shtc_stepper_step_size(stepper);
    if (dt <= largest)
        return SHTC_OK;
    *fault = (shtc_fault){.unstable_step = true, .component = -1};
    const double safe = 0.99 * largest; /* stays below it when rounded for printing */
    return shtc_fail(
        error, SHTC_BAD_INPUT,
        "a step of %.4g is unstable at wave speed %.4g%s%s; use dt <= %.3g or cfl <= %.3g", dt,
        dynamics->speeds.wave,
        dynamics->speeds.coupling > 2 * dynamics->speeds.wave ? " and this contrast of materials"
                                                              : "",
        damping > 0                                                 ? " with absorbing layers"
        : dynamics->speeds.oscillation + dynamics->speeds.decay > 0 ? " with these local terms"
                                                                    : "",
        safe, safe / unit_cfl_step(dynamics));
}
