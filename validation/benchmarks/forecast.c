#include "benchmark.h"

#include "base/chance/random.h"
#include "estimate/forecast.h"

#include <time.h>

/* Each starts a new history from a day of five-minute samples, which is the dearest case. */
void bench_forecast(void)
{
    enum { SAMPLES = 288, FORECASTS = 5000 };
    pf_random random = pf_random_stream(1, "benchmark", "forecast");
    double samples[SAMPLES];
    clock_t start = clock();
    for (int i = 0; i < FORECASTS; i++) {
        for (int j = 0; j < SAMPLES; j++)
            samples[j] = pf_random_uniform(&random);
        pf_forecast_update(&(pf_forecast){0}, samples, SAMPLES);
    }
    bench_report("a forecast, for one element and parameter",
                 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC / FORECASTS, "ms", "under 2");
}
