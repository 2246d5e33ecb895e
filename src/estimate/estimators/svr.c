/* Epsilon-SVR with an RBF kernel. The numbers are the kernel's gamma and a constant, and then for
 * each support vector its weight and its columns. */
#include "estimate/estimator.h"

#include <libsvm/svm.h>
#include <math.h>

enum { HEAD = 2 };

static void say_nothing(const char *text)
{
    (void)text;
}

static bool fit(GArray *numbers, const pf_matrix *data, pf_random *random)
{
    (void)random;
    size_t width = data->columns + 1;
    g_autofree struct svm_node *nodes = g_new(struct svm_node, data->rows * width);
    g_autofree struct svm_node **x = g_new(struct svm_node *, data->rows);
    g_autofree double *y = g_new(double, data->rows);
    for (size_t row = 0; row < data->rows; row++) {
        x[row] = nodes + row * width;
        for (size_t i = 0; i < data->columns; i++)
            x[row][i] = (struct svm_node){(int)i + 1, data->x[row * data->columns + i]};
        x[row][data->columns] = (struct svm_node){-1, 0};
        y[row] = data->y[row];
    }
    const struct svm_parameter settings = {.svm_type = EPSILON_SVR,
                                           .kernel_type = RBF,
                                           .gamma = 0.3 / (double)data->columns,
                                           .cache_size = 20,
                                           .eps = 0.01,
                                           .C = 2,
                                           .p = 0.05,
                                           .shrinking = 1};
    const struct svm_problem problem = {(int)data->rows, y, x};
    if (!data->rows || svm_check_parameter(&problem, &settings))
        return false;
    /* libsvm does not tell which function it had, so it gets its default back. */
    svm_set_print_string_function(say_nothing);
    struct svm_model *model = svm_train(&problem, &settings);
    svm_set_print_string_function(NULL);
    pf_numbers_add(numbers, settings.gamma);
    pf_numbers_add(numbers, -model->rho[0]);
    for (int vector = 0; vector < model->l; vector++) {
        pf_numbers_add(numbers, model->sv_coef[0][vector]);
        for (size_t i = 0; i < data->columns; i++)
            pf_numbers_add(numbers, model->SV[vector][i].value);
    }
    svm_free_and_destroy_model(&model);
    return true;
}

static double predict(pf_numbers numbers, const float *x, size_t columns)
{
    double sum = numbers.at[1];
    for (const float *vector = numbers.at + HEAD; vector < numbers.at + numbers.count;
         vector += columns + 1) {
        float distance = 0;
        for (size_t i = 0; i < columns; i++)
            distance += (vector[i + 1] - x[i]) * (vector[i + 1] - x[i]);
        sum += vector[0] * expf(-numbers.at[0] * distance);
    }
    return sum;
}

static bool is_sound(pf_numbers numbers, size_t columns)
{
    return numbers.count >= HEAD && (numbers.count - HEAD) % (columns + 1) == 0;
}

const pf_estimator pf_svr_estimator = {.name = "svr",
                                       .most_rows = 800,
                                       .is_slow = true,
                                       .fit = fit,
                                       .predict = predict,
                                       .is_sound = is_sound};
