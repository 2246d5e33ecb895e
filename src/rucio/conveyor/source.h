/* Forwards until its users have moved. */
#include "policy/source/rucio.h"
#define pf_source_by_forecast pf_source_forecast
extern const pf_source_policy pf_source_forecast;
