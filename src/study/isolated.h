/* Going: use study/runs.h. */
#include "study/runs.h"
#define pf_isolated_runs(requests, count, err) pf_run_all(NULL, requests, count, err)
#define pf_simulation_for(request, err) pf_simulation_for(request, &(pf_runner){0}, err)
