#include "broker/weights.h"

#include <glpk.h>
#include <string.h>

static const char *const symbols[PF_PARAMETERS] = {"TRR", "TRW", "CP", "WL", "R", "Lat"};

/* The weights times `factors` are at most `bound`, or equal to it. */
typedef struct constraint {
    double factors[PF_PARAMETERS];
    double bound;
    bool is_equality;
} constraint;

static bool add_side(constraint *out, char *text, double sign)
{
    double number = 0;
    g_strstrip(text);
    for (int i = 0; i < PF_PARAMETERS; i++) {
        if (g_ascii_strcasecmp(text, symbols[i]) == 0) {
            out->factors[i] += sign;
            return true;
        }
    }
    bool is_number = pf_quantity_parse(&number, text, PF_UNIT_NONE) && number >= 0 && number <= 1e6;
    out->bound -= sign * number;
    return is_number;
}

static bool parse(constraint *out, const char *text)
{
    size_t at = strcspn(text, "<>=");
    *out = (constraint){.is_equality = text[at] == '='};
    if (!text[at] || (!out->is_equality && text[at + 1] != '='))
        return false;
    g_autofree char *left = g_strndup(text, at);
    g_autofree char *right = g_strdup(text + at + (out->is_equality ? 1 : 2));
    double sign = text[at] == '>' ? -1 : 1;
    return add_side(out, left, sign) && add_side(out, right, -sign);
}

static void add_row(glp_prob *program, const constraint *row)
{
    /* GLPK counts from 1. */
    int columns[PF_PARAMETERS + 1] = {0};
    double factors[PF_PARAMETERS + 1] = {0};
    for (int i = 0; i < PF_PARAMETERS; i++) {
        columns[i + 1] = i + 1;
        factors[i + 1] = row->factors[i];
    }
    int index = glp_add_rows(program, 1);
    glp_set_mat_row(program, index, PF_PARAMETERS, columns, factors);
    glp_set_row_bnds(program, index, row->is_equality ? GLP_FX : GLP_UP, row->bound, row->bound);
}

/* `dropped` may be NULL. False if there is no answer. */
static bool solve(const pf_settings *policy, const bool *dropped, const double *gains,
                  double *weights)
{
    glp_prob *program = glp_create_prob();
    glp_set_obj_dir(program, GLP_MAX);
    glp_add_cols(program, PF_PARAMETERS);
    for (int i = 0; i < PF_PARAMETERS; i++) {
        glp_set_col_bnds(program, i + 1, GLP_LO, 0, 0);
        glp_set_obj_coef(program, i + 1, gains[i]);
    }
    add_row(program, &(constraint){{1, 1, 1, 1, 1, 1}, 1, true});
    for (size_t i = 0; i < policy->count; i++) {
        constraint row;
        if ((!dropped || !dropped[i]) && parse(&row, policy->items[i].text))
            add_row(program, &row);
    }
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    bool is_solved = glp_simplex(program, &settings) == 0 && glp_get_status(program) == GLP_OPT;
    for (int i = 0; i < PF_PARAMETERS; i++)
        weights[i] = glp_get_col_prim(program, i + 1);
    glp_delete_prob(program);
    return is_solved;
}

void pf_weights_solve(const pf_settings *policy, const double *gains, double *weights)
{
    solve(policy, NULL, gains, weights);
}

int pf_weights_check(const pf_settings *policy, pf_error *err)
{
    size_t before = err->count;
    for (size_t i = 0; i < policy->count; i++)
        if (!parse(&(constraint){0}, policy->items[i].text))
            pf_fail(err,
                    "%s: \"%s\" is no constraint; put <=, >= or = between two of TRR, TRW, CP, WL, "
                    "R, Lat "
                    "and a number",
                    policy->items[i].where, policy->items[i].text);
    double none[PF_PARAMETERS] = {0}, unused[PF_PARAMETERS];
    if (pf_error_since(err, before) < 0 || solve(policy, NULL, none, unused))
        return pf_error_since(err, before);
    /* Each goes for good if the rest still conflict. */
    g_autofree bool *dropped = g_new0(bool, policy->count + 1);
    g_autoptr(GString) conflict = g_string_new(NULL);
    const char *where = "policy";
    for (size_t i = 0; i < policy->count; i++) {
        dropped[i] = true;
        dropped[i] = !solve(policy, dropped, none, unused);
        if (!dropped[i]) {
            g_string_append_printf(conflict, "%s\"%s\"", conflict->len ? " and " : "",
                                   policy->items[i].text);
            where = policy->items[i].where;
        }
    }
    return pf_fail(err, "%s: no weights that sum to 1 meet %s; loosen one", where, conflict->str);
}
