/* The system as it was understood, for `shtc check --json`. */
#ifndef SHTC_RUN_EQUATIONS_H
#define SHTC_RUN_EQUATIONS_H

#include "io/json.h"
#include "model/system.h"

/* Adds the array "equations", with an object for each field. */
void shtc_equations_add(shtc_json *json, const shtc_system *system);

#endif
