#include "model/catalogue.h"

#include <math.h>
#include <string.h>

#define LINEAR "B^2/(2*mu) + D^2/(2*epsilon)"
#define KERR "B^2/(2*mu) + kerr_energy(D^2, epsilon, chi3)"
#define CLEANING " + ch^2*(phi^2 + psi^2)/2"
#define QUARTIC_TERMS " + (B1^2 + B3^2)^2/8 + (D1^2 + D3^2)^2/8"

static const shtc_named_energy catalogue[] = {
    {"linear", "acoustics", "v^2/2 + c^2*rho^2/2", 1, {{"c", 1}}},
    {"polytropic", "acoustics", "v^2/2 + rho^(gamma + 1)/(gamma*(gamma + 1))", 1, {{"gamma", 1.4}}},
    {"liquid",
     "acoustics",
     "v^2/(2*density) + density*c^2*(rho^2/2 + beta*rho^3/3)",
     3,
     {{"density", 1000}, {"c", 1500}, {"beta", 3.5}}},
    {"linear", "maxwell", LINEAR, 2, {{"epsilon", 1}, {"mu", 1}}},
    {"cubic", "maxwell", "(1 + a*B1)*B^2 + (1 + a*D1)*D^2", 1, {{"a", 0.01}}},
    {"quartic", "maxwell", "(B^2 + D^2)/2" QUARTIC_TERMS, 0, {{0}}},
    {"kerr", "maxwell", KERR, 3, {{"epsilon", 1}, {"mu", 1}, {"chi3", NAN}}},
    {"linear", "maxwell-glm", LINEAR CLEANING, 3, {{"epsilon", 1}, {"mu", 1}, {"ch", 1}}},
    {"quartic", "maxwell-glm", "(B^2 + D^2 + phi^2 + psi^2)/2" QUARTIC_TERMS, 0, {{0}}},
    {"kerr",
     "maxwell-glm",
     KERR CLEANING,
     4,
     {{"epsilon", 1}, {"mu", 1}, {"chi3", NAN}, {"ch", 1}}},
    {"linear",
     "elasticity",
     "m^2/(2*density) + lambda*(e11 + e22 + e33)^2/2 + mu*e^2",
     3,
     {{"density", 1}, {"lambda", 1}, {"mu", 1}}},
    {"ideal-gas",
     "euler",
     "m^2/(2*rho) + rho^gamma*exp(rhoS/(cv*rho))/(gamma - 1)",
     2,
     {{"gamma", 1.4}, {"cv", 1}}},
};

const shtc_named_energy *shtc_catalogue_at(int index) {
    const int count = sizeof catalogue / sizeof catalogue[0];
    return index >= 0 && index < count ? &catalogue[index] : NULL;
}

const shtc_named_energy *shtc_catalogue_find(const shtc_system *system, const char *name) {
    for (int i = 0; shtc_catalogue_at(i); i++)
        if (strcmp(catalogue[i].system, system->name) == 0 && strcmp(catalogue[i].name, name) == 0)
            return &catalogue[i];
    return NULL;
}
