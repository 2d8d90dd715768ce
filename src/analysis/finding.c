#include "analysis/finding.h"

#include <math.h>

void shtc_finding_note(shtc_finding *finding, const shtc_grid *grid, const shtc_span *span,
                       shtc_place place, int point) {
    int index[3];
    shtc_grid_locate(grid, span, place, point, index);
    double later = 0;
    for (int axis = 2; axis >= 0; axis--)
        later = later * (grid->domain.cells[axis] + 1) + (grid->domain.cells[axis] - index[axis]);
    finding->priority = fmax(finding->priority, later + 1);
}

bool shtc_finding_first(shtc_finding *finding, shtc_grid *grid, int index[3]) {
    shtc_team_max(&grid->team, &finding->priority, 1);
    int64_t later = (int64_t)finding->priority - 1;
    for (int axis = 0; axis < 3; later /= grid->domain.cells[axis++] + 1)
        index[axis] = grid->domain.cells[axis] - (int)(later % (grid->domain.cells[axis] + 1));
    return finding->priority > 0;
}
