/* Going: use study/runs.h. */
#include "study/runs.h"
#define pf_isolated_runs(requests, count, err) pf_run_all(NULL, requests, count, err)
static inline pf_simulation *pf_simulation_here(const pf_run_request *request, pf_error *err)
{
    return pf_simulation_for(request, &(pf_runner){0}, err);
}
#define pf_simulation_for(...) pf_simulation_here(__VA_ARGS__)
