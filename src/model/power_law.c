/* With g(x) = sum_j w_j/(1 - i x/r_j) - G, the wave number x (1 + L g) has an attenuation in
 * proportion to L. So the w_j fit Im g to x^(power - 1), and G makes Re g(1) zero. The compliance
 * is the square of 1 + L g, and the same relaxations are then fitted to g^2. */
#include "model/power_law.h"

#include <complex.h>
#include <math.h>
#include <stdbool.h>

enum { MOST = SHTC_MAX_RELAXATIONS, POINTS = 49, PLACES = 32, REWEIGHINGS = 8 };

static const double GOAL = 0.015;
static const double REACH = 16; /* of the rates beyond the band, as a factor */

/* A fast relaxation shortens an explicit step, so a factor e above the band counts as this error.
 */
static const double PRICE_OF_SPEED = 0.006;

static double between(double low, double high, double share) {
    return low * pow(high / low, share);
}

static double complex response(double x, double rate) {
    return (1 + _Complex_I * x / rate) / (1 + x * x / (rate * rate));
}

static double complex sum_at(const shtc_relaxations *fit, int term, double x) {
    double complex sum = fit->frozen[term];
    for (int j = 0; j < fit->count; j++)
        sum += fit->weights[j][term] * response(x, fit->rates[j]);
    return sum;
}

typedef struct {
    double x[POINTS], wanted[POINTS];
} samples;

/* The normal equations, with their right-hand side as a last column, need no pivoting. */
static void solve(int n, double rows[MOST][MOST + 1], double *solution) {
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            for (int j = n; i != k && j >= k; j--)
                rows[i][j] -= rows[i][k] / rows[k][k] * rows[k][j];
    for (int i = 0; i < n; i++)
        solution[i] = rows[i][n] / rows[i][i];
}

/* Sets one term's weights so that its imaginary part, over the wanted one, nears `target`. Lawson's
 * reweighing moves least squares towards the least largest error, which is returned. */
static double fit_term(shtc_relaxations *fit, int term, const samples *at, const double *target) {
    const int n = fit->count;
    double basis[POINTS][MOST + 1], emphasis[POINTS], weights[MOST], largest = 0;
    for (int p = 0; p < POINTS; p++) {
        for (int j = 0; j < n; j++)
            basis[p][j] = cimag(response(at->x[p], fit->rates[j])) / at->wanted[p];
        basis[p][n] = target[p];
        emphasis[p] = 1;
    }
    for (int round = 0; round < REWEIGHINGS; round++) {
        double rows[MOST][MOST + 1] = {{0}};
        for (int p = 0; p < POINTS; p++)
            for (int i = 0; i < n; i++)
                for (int j = 0; j <= n; j++)
                    rows[i][j] += emphasis[p] * basis[p][i] * basis[p][j];
        solve(n, rows, weights);
        largest = 0;
        for (int p = 0; p < POINTS; p++) {
            double miss = -target[p];
            for (int j = 0; j < n; j++)
                miss += weights[j] * basis[p][j];
            emphasis[p] *= fabs(miss) + 1e-6;
            largest = fabs(miss) <= largest ? largest : fabs(miss);
        }
    }
    for (int j = 0; j < n; j++)
        fit->weights[j][term] = weights[j];
    return largest;
}

static bool is_passive(const shtc_relaxations *fit, double loss) {
    bool passive = 1 + loss * (fit->frozen[0] + loss * fit->frozen[1]) > 0;
    for (int j = 0; j < fit->count; j++)
        passive = passive && fit->weights[j][0] + loss * fit->weights[j][1] > 0;
    return passive;
}

/* The term 2 g, with rates in geometric steps between the best two ends. */
static shtc_relaxations fit_weak_loss(const shtc_power_law *law, const samples *at, int count) {
    const double lowest = law->band[0] / REACH, highest = law->band[1] * REACH;
    shtc_relaxations best = {0}, trial = {.count = count};
    double twos[POINTS], least = INFINITY;
    for (int p = 0; p < POINTS; p++)
        twos[p] = 2;
    for (int high = 0; high <= PLACES; high++)
        for (int low = count > 1 ? 0 : high; low <= high - (count > 1); low++) {
            for (int j = 0; j < count; j++)
                trial.rates[j] = between(lowest, highest,
                                         (low + (high - low) * j / fmax(count - 1, 1)) / PLACES);
            const double error = fit_term(&trial, 0, at, twos) / 2;
            const double cost =
                error + PRICE_OF_SPEED * fmax(log(trial.rates[count - 1] / law->band[1]), 0) +
                (error > GOAL - 1e-3);
            if (cost < least && is_passive(&trial, 0)) {
                least = cost;
                best = trial;
            }
        }
    best.frozen[0] = -creal(sum_at(&best, 0, 1));
    return best;
}

static void fit_square(shtc_relaxations *fit, const samples *at) {
    double target[POINTS];
    for (int p = 0; p < POINTS; p++) {
        const double complex g = sum_at(fit, 0, at->x[p]) / 2;
        target[p] = cimag(g * g) / at->wanted[p];
    }
    (void)fit_term(fit, 1, at, target);
    const double complex g = sum_at(fit, 0, 1) / 2;
    fit->frozen[1] = creal(g * g - sum_at(fit, 1, 1));
}

static double error_up_to(const shtc_relaxations *fit, const samples *at, double largest_loss) {
    enum { LOSSES = 4 };
    double error = fit->count && is_passive(fit, largest_loss) ? 0 : INFINITY;
    for (int l = 0; l <= LOSSES; l++)
        for (int p = 0; p < POINTS; p++) {
            const double loss = fmax(largest_loss * l / LOSSES, 1e-9), x = at->x[p];
            const double complex index =
                csqrt(1 + loss * (sum_at(fit, 0, x) + loss * sum_at(fit, 1, x)));
            error = fmax(error, fabs(cimag(index) / (loss * at->wanted[p]) - 1));
        }
    return error;
}

shtc_relaxations shtc_power_law_fit(const shtc_power_law *law) {
    samples at;
    for (int p = 0; p < POINTS; p++) {
        at.x[p] = between(law->band[0], law->band[1], p / (POINTS - 1.0));
        at.wanted[p] = pow(at.x[p], law->power - 1);
    }
    shtc_relaxations best = {.error = INFINITY};
    for (int count = 1; count <= MOST && best.error > GOAL; count++) {
        shtc_relaxations fit = fit_weak_loss(law, &at, count);
        fit_square(&fit, &at);
        fit.error = error_up_to(&fit, &at, law->loss);
        best = fit.error < best.error ? fit : best;
    }
    best.largest_loss = fmax(law->loss, 1e-9);
    while (best.largest_loss < 1 &&
           error_up_to(&best, &at, 1.1 * best.largest_loss) <= SHTC_POWER_LAW_TOLERANCE)
        best.largest_loss *= 1.1;
    return best;
}
