#include "study/calibrate/grid/fitting.h"

enum {
    LEAST_OWN_ROWS = 8,
    /* Of one kind. The time of a step grows with the cube of their number. */
    MOST_FREE_KNOBS = 100
};

/* A peak takes each row as steady, and so can lie a little above the ceiling. */
#define LEAST_SHARE_OF_PEAK 0.9
/* Headers and retransmissions take no more. What else does is no property of every link. */
#define LEAST_PAYLOAD_SHARE 0.8
/* Set-up decides a small file's time. */
#define LARGE_FILE_BYTES 1e7

static double peak_of(const pf_fitting *fitting, const pf_knob *knob)
{
    pf_knob_scope scope = pf_knob_kinds[knob->kind].scope;
    return (scope == PF_OF_LINK ? fitting->peaks->links : fitting->peaks->ends[scope])[knob->id];
}

static double load_that_leaves(const pf_fitting *fitting, const pf_knob *knob, double rate)
{
    return 1 - rate / pf_link_bandwidth(fitting->evidence, knob->id);
}

void pf_keep_possible(const pf_fitting *fitting, pf_knob *knob)
{
    if (!pf_knob_acts(knob))
        return;
    if (knob->kind == PF_READ_CEILING || knob->kind == PF_WRITE_CEILING)
        knob->position =
            fmax(knob->position,
                 pf_position_of(knob->kind, LEAST_SHARE_OF_PEAK * peak_of(fitting, knob)));
    if (knob->kind == PF_PAYLOAD_SHARE)
        knob->position = fmax(knob->position, pf_position_of(knob->kind, LEAST_PAYLOAD_SHARE));
    if (knob->kind == PF_LINK_LOAD)
        knob->position =
            fmin(knob->position,
                 pf_position_of(knob->kind,
                                load_that_leaves(fitting, knob,
                                                 LEAST_SHARE_OF_PEAK * peak_of(fitting, knob))));
}

/* What one row suggests for a stream rate, a window or a wait; NAN if nothing. */
static double suggestion(const pf_fitting *fitting, pf_knob_name kind, size_t index,
                         double least_bytes)
{
    const pf_trace_row *row = &fitting->sample->view.rows[index];
    const pf_sample_row *own = &fitting->sample->rows[index];
    double file_s = own->recorded_s * pf_trace_row_width(row) / row->files;
    if (pf_knob_kinds[kind].unit == PF_UNIT_SECONDS)
        return file_s;
    double exponent =
        pf_knob_value(fitting->knobs, pf_knob_of(fitting->knobs, PF_STREAM_EXPONENT, 0));
    double rate = (double)row->bytes / file_s / pow(MAX(row->streams, 1), exponent);
    if ((double)row->bytes < least_bytes)
        return NAN;
    return pf_knob_kinds[kind].unit == PF_UNIT_RATE
               ? rate
               : rate * pf_way_at(fitting->evidence, own->way)->round_trip_s;
}

/* Over the knob's rows, or over all for that of a family's grid; 0 if none suggests anything. */
static double suggested(const pf_fitting *fitting, const pf_knob *knob, double share)
{
    const pf_sample *sample = fitting->sample;
    g_autofree double *values = g_new(double, sample->view.count);
    size_t count = 0;
    for (double least_bytes = LARGE_FILE_BYTES; count < LEAST_OWN_ROWS && least_bytes >= 1;
         least_bytes /= 100) {
        count = 0;
        for (size_t i = 0; i < sample->view.count; i++) {
            if (sample->rows[i].weight <= 0 ||
                (knob->id &&
                 !pf_knob_touches(knob, pf_way_at(fitting->evidence, sample->rows[i].way))))
                continue;
            values[count] = suggestion(fitting, knob->kind, i, least_bytes);
            count += values[count] > 0;
        }
    }
    return count ? pf_quantile(values, count, share) : 0;
}

double pf_guess_value(const pf_fitting *fitting, const pf_knob *knob)
{
    switch (knob->kind) {
    case PF_READ_CEILING:
    case PF_WRITE_CEILING:
        return 1.15 * peak_of(fitting, knob);
    case PF_LINK_LOAD: {
        double most = load_that_leaves(fitting, knob, LEAST_SHARE_OF_PEAK * peak_of(fitting, knob));
        return fmax(fmax(load_that_leaves(fitting, knob, peak_of(fitting, knob)), most / 2), 0);
    }
    case PF_ACCESS_LATENCY:
    case PF_SETUP_TIME:
        return suggested(fitting, knob, 0.05) / 2;
    default:
        return 1.2 * suggested(fitting, knob, fitting->knobs->method.rates_everywhere ? 0.7 : 0.9);
    }
}

static int by_falling_size(const void *a, const void *b)
{
    return (*(const size_t *)a < *(const size_t *)b) - (*(const size_t *)a > *(const size_t *)b);
}

/* The scored rows of each knob of the kind, and how many a knob needs to be free. */
static size_t count_rows(const pf_fitting *fitting, pf_knob_name kind, size_t *rows, size_t count)
{
    const pf_knobs *knobs = fitting->knobs;
    for (size_t i = 0; i < fitting->sample->view.count; i++) {
        const pf_sample_row *row = &fitting->sample->rows[i];
        pf_id id = pf_way_at(fitting->evidence, row->way)->ends[pf_knob_kinds[kind].scope];
        for (uint32_t at = knobs->first[kind] + id; at; at = pf_knob_at(knobs, at)->parent)
            rows[at - knobs->first[kind]] += row->weight > 0;
    }
    g_autofree size_t *sorted = g_memdup2(rows, count * sizeof *rows);
    qsort(sorted, count, sizeof *sorted, by_falling_size);
    return count > MOST_FREE_KNOBS ? MAX(sorted[MOST_FREE_KNOBS] + 1, LEAST_OWN_ROWS)
                                   : LEAST_OWN_ROWS;
}

static void guess_family(pf_fitting *fitting, pf_knob_name kind)
{
    pf_knobs *knobs = fitting->knobs;
    size_t count = knobs->first[kind + 1] - knobs->first[kind];
    g_autofree size_t *rows = g_new0(size_t, count);
    size_t least = count_rows(fitting, kind, rows, count);
    pf_knob *grid = pf_knob_of(knobs, kind, 0);
    double usual = grid->is_on ? 0 : pf_guess_value(fitting, grid);
    if (usual > 0)
        grid->position = grid->centre = pf_position_of(kind, usual);
    else if (!grid->is_on)
        return;
    grid->is_on = true;
    /* Sites come last, and go first. */
    for (uint32_t i = (uint32_t)count - 1; i > 0; i--) {
        pf_knob *knob = pf_knob_of(knobs, kind, i);
        knob->is_on = !knob->is_barred;
        if (knob->is_tied && rows[i] >= least) {
            double own = knob->id ? pf_guess_value(fitting, knob) : 0;
            knob->position =
                own > 0 ? pf_position_of(kind, own) : pf_knob_speaker(knobs, knob)->position;
        }
        knob->is_tied = rows[i] < least;
    }
}

void pf_guess_families(pf_fitting *fitting)
{
    pf_knobs *knobs = fitting->knobs;
    pf_knob *setup = pf_knob_of(knobs, PF_SETUP_TIME, 0);
    /* No default suits the fixed time of every protocol, so the rows give its start. */
    if (setup->is_on && setup->position == setup->centre) {
        double usual = pf_position_of(PF_SETUP_TIME, pf_guess_value(fitting, setup));
        setup->position = setup->centre =
            fmax(setup->centre, usual - (fitting->evidence->has_latency ? 1 : 0));
    }
    for (pf_knob_name kind = 0; kind < PF_KNOB_KINDS; kind++)
        if (pf_knob_kinds[kind].use == PF_FITTED_BY_METHOD && knobs->method.rates_everywhere)
            guess_family(fitting, kind);
    pf_knobs_match_scalings(knobs);
}
