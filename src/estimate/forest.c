#include "estimate/forest.h"

#include "base/options/document.h"
#include "base/values/c_locale.h"

#include <gsl/gsl_sort_float.h>
#include <math.h>
#include <xgboost/c_api.h>

/* Declared here, since each compiler keeps omp.h to itself. */
void omp_set_num_threads(int count);
int omp_get_max_threads(void);

typedef struct node {
    float column, value, right;
} node;

enum { NODE_NUMBERS = sizeof(node) / sizeof(float) };

typedef struct grown_node {
    double left, right, column, value;
} grown_node;

static void append_subtree(GArray *numbers, guint first, const grown_node *nodes, size_t index)
{
    const grown_node *own = &nodes[index];
    guint at = numbers->len;
    const node plain = {own->left < 0 ? -1 : (float)own->column, (float)own->value, 0};
    g_array_append_vals(numbers, &plain, NODE_NUMBERS);
    if (own->left < 0)
        return;
    append_subtree(numbers, first, nodes, (size_t)own->left);
    g_array_index(numbers, float, at + 2) = (float)(numbers->len - first) / NODE_NUMBERS;
    append_subtree(numbers, first, nodes, (size_t)own->right);
}

static void append_tree(GArray *numbers, const cJSON *tree)
{
    const cJSON *left = cJSON_GetObjectItem(tree, "left_children")->child;
    const cJSON *right = cJSON_GetObjectItem(tree, "right_children")->child;
    const cJSON *column = cJSON_GetObjectItem(tree, "split_indices")->child;
    const cJSON *value = cJSON_GetObjectItem(tree, "split_conditions")->child;
    g_autoptr(GArray) nodes = g_array_new(FALSE, FALSE, sizeof(grown_node));
    for (; left;
         left = left->next, right = right->next, column = column->next, value = value->next) {
        const grown_node own = {left->valuedouble, right->valuedouble, column->valuedouble,
                                value->valuedouble};
        g_array_append_val(nodes, own);
    }
    pf_numbers_add(numbers, 0);
    guint first = numbers->len;
    append_subtree(numbers, first, &g_array_index(nodes, grown_node, 0), 0);
    g_array_index(numbers, float, first - 1) = (float)(numbers->len - first) / NODE_NUMBERS;
}

static bool append_trees(GArray *numbers, BoosterHandle booster)
{
    bst_ulong length = 0;
    const char *text = NULL;
    if (XGBoosterSaveModelToBuffer(booster, "{\"format\": \"json\"}", &length, &text) != 0)
        return false;
    g_autoptr(cJSON) root = cJSON_ParseWithLength(text, length);
    const cJSON *trees = root;
    for (const char *const *key =
             (const char *const[]){"learner", "gradient_booster", "model", "trees", NULL};
         *key; key++)
        trees = cJSON_GetObjectItem(trees, *key);
    for (const cJSON *tree = trees ? trees->child : NULL; tree; tree = tree->next)
        append_tree(numbers, tree);
    return trees != NULL;
}

/* How many of the sorted thresholds are not above the value. */
static size_t rank_of(float value, const float *thresholds, size_t count)
{
    size_t below = 0;
    for (size_t above = count; below < above;) {
        size_t middle = (below + above) / 2;
        if (thresholds[middle] <= value)
            below = middle + 1;
        else
            above = middle;
    }
    return below;
}

/* XGBoost may put a threshold on the lowest value of the right side, so that a slightly lower one
 * would go left however wide the gap. This moves each to the middle of its gap. */
static void centre_thresholds(const GPtrArray *splits, const pf_matrix *data, size_t column)
{
    size_t count = splits->len;
    g_autofree float *thresholds = g_new(float, count);
    /* By rank, the highest value of that rank or less, and the lowest of that rank or more. */
    g_autofree float *highest = g_new(float, count + 1);
    g_autofree float *lowest = g_new(float, count + 1);
    for (size_t i = 0; i < count; i++)
        thresholds[i] = ((const node *)splits->pdata[i])->value;
    gsl_sort_float(thresholds, 1, count);
    for (size_t rank = 0; rank <= count; rank++) {
        highest[rank] = -INFINITY;
        lowest[rank] = INFINITY;
    }
    for (size_t row = 0; row < data->rows; row++) {
        float value = data->x[row * data->columns + column];
        size_t rank = rank_of(value, thresholds, count);
        highest[rank] = MAX(highest[rank], value);
        lowest[rank] = MIN(lowest[rank], value);
    }
    for (size_t i = 1; i <= count; i++) {
        highest[i] = fmaxf(highest[i], highest[i - 1]);
        lowest[count - i] = fminf(lowest[count - i], lowest[count - i + 1]);
    }
    for (size_t i = 0; i < count; i++) {
        node *split = splits->pdata[i];
        size_t rank = rank_of(split->value, thresholds, count);
        float below = highest[rank - 1], above = lowest[rank];
        if (isfinite(below) && isfinite(above))
            split->value = fmaxf((below + above) / 2, nextafterf(below, INFINITY));
    }
}

/* The nodes of the trees from `first` on that split by the column. The caller frees the array. */
static GPtrArray *splits_by(size_t column, const GArray *numbers, size_t first)
{
    GPtrArray *splits = g_ptr_array_new();
    float *trees = (void *)numbers->data;
    for (size_t at = first; at < numbers->len; at += 1 + (size_t)trees[at] * NODE_NUMBERS) {
        node *root = (node *)(trees + at + 1);
        for (node *own = root; own < root + (size_t)trees[at]; own++)
            if (own->column == (float)column)
                g_ptr_array_add(splits, own);
    }
    return splits;
}

static bool configure(BoosterHandle booster, const char *const *settings)
{
    for (; *settings; settings += 2)
        if (XGBoosterSetParam(booster, settings[0], settings[1]) != 0)
            return false;
    return true;
}

static bool add_tree(BoosterHandle booster, DMatrixHandle matrix, const pf_matrix *data,
                     pf_weighing *weigh)
{
    bst_ulong rows = 0;
    const float *predicted = NULL;
    if (XGBoosterPredict(booster, matrix, 0, 0, 1, &rows, &predicted) != 0)
        return false;
    g_autofree float *slopes = g_new(float, rows);
    g_autofree float *weights = g_new(float, rows);
    for (size_t i = 0; i < rows; i++)
        slopes[i] = predicted[i] - data->y[i];
    weigh(weights, slopes, rows);
    for (size_t i = 0; i < rows; i++)
        slopes[i] *= weights[i];
    return XGBoosterBoostOneIter(booster, matrix, slopes, weights, rows) == 0;
}

static bool grow(GArray *numbers, const pf_matrix *data, const char *const *settings, int trees,
                 pf_weighing *weigh)
{
    PF_IN_C_LOCALE;
    /* One thread gives the same trees on every machine, and is safe in a process that forks. */
    static const char *const common[] = {"nthread", "1", "verbosity", "0", "base_score", "0", NULL};
    /* XGBoost heeds nthread only in parts, and keeps the verbosity for the whole thread. */
    int host_threads = omp_get_max_threads();
    const char *config = NULL;
    g_autofree char *host_config = XGBGetGlobalConfig(&config) == 0 ? g_strdup(config) : NULL;
    omp_set_num_threads(1);
    DMatrixHandle matrix = NULL;
    BoosterHandle booster = NULL;
    bool works =
        XGDMatrixCreateFromMat_omp(data->x, data->rows, data->columns, NAN, &matrix, 1) == 0 &&
        XGBoosterCreate(&matrix, 1, &booster) == 0 && configure(booster, common) &&
        configure(booster, settings);
    for (int i = 0; works && i < trees; i++)
        works = add_tree(booster, matrix, data, weigh);
    works = works && append_trees(numbers, booster);
    if (booster)
        XGBoosterFree(booster);
    if (matrix)
        XGDMatrixFree(matrix);
    omp_set_num_threads(host_threads);
    if (host_config)
        XGBSetGlobalConfig(host_config);
    return works;
}

static bool varies(const pf_matrix *data, size_t column)
{
    for (size_t row = 1; row < data->rows; row++)
        if (data->x[row * data->columns + column] != data->x[column])
            return true;
    return false;
}

/* XGBoost spends as long on a constant column as on any other, so it gets only the rest. */
bool pf_forest_grow(GArray *numbers, const pf_matrix *data, const char *const *settings, int trees,
                    pf_weighing *weigh)
{
    g_autofree size_t *kept = g_new(size_t, data->columns);
    pf_matrix narrow = *data;
    narrow.columns = 0;
    for (size_t column = 0; column < data->columns; column++)
        if (!column || varies(data, column))
            kept[narrow.columns++] = column;
    g_autofree float *x = narrow.x = g_new(float, data->rows *narrow.columns);
    for (size_t row = 0; row < data->rows; row++)
        for (size_t i = 0; i < narrow.columns; i++)
            x[row * narrow.columns + i] = data->x[row * data->columns + kept[i]];
    size_t first = numbers->len;
    if (!grow(numbers, &narrow, settings, trees, weigh))
        return false;
    /* From the last, so that no node is renumbered twice. */
    for (size_t i = narrow.columns; i-- > 0;) {
        g_autoptr(GPtrArray) splits = splits_by(i, numbers, first);
        if (splits->len)
            centre_thresholds(splits, &narrow, i);
        for (guint j = 0; j < splits->len; j++)
            ((node *)splits->pdata[j])->column = (float)kept[i];
    }
    return true;
}

double pf_forest_predict(pf_numbers numbers, const float *x, size_t columns)
{
    (void)columns;
    double sum = 0;
    for (size_t at = 0; at < numbers.count; at += 1 + (size_t)numbers.at[at] * NODE_NUMBERS) {
        const node *root = (const node *)(numbers.at + at + 1);
        const node *own = root;
        while (own->column >= 0)
            own = x[(int)own->column] < own->value ? own + 1 : root + (int)own->right;
        sum += own->value;
    }
    return sum;
}

bool pf_forest_is_sound(pf_numbers numbers, size_t columns)
{
    for (size_t at = 0; at < numbers.count; at += 1 + (size_t)numbers.at[at] * NODE_NUMBERS) {
        double nodes = numbers.at[at];
        if (nodes < 1 || nodes != floor(nodes) ||
            nodes * NODE_NUMBERS > (double)(numbers.count - at - 1))
            return false;
        const node *root = (const node *)(numbers.at + at + 1);
        for (size_t i = 0; i < (size_t)nodes; i++)
            if (root[i].column >= (float)columns ||
                (root[i].column >= 0 && (root[i].right < (float)i + 2 || root[i].right >= nodes)))
                return false;
    }
    return true;
}
