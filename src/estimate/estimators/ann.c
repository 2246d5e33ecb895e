/* A network with one hidden layer of tanh units, trained by RPROP. The numbers are FANN's weights:
 * for each hidden unit one a column and its bias, and then the same for the output. */
#include "estimate/estimator.h"

#include <floatfann.h>
#include <math.h>
#include <stdlib.h>

enum { HIDDEN = 8, MOST_EPOCHS = 400, PATIENCE = 40, CHECKED_EVERY = 5 };

static size_t weight_count(size_t columns)
{
    return HIDDEN * (columns + 1) + HIDDEN + 1;
}

static double predict(pf_numbers numbers, const float *x, size_t columns)
{
    const float *output = numbers.at + HIDDEN * (columns + 1);
    double sum = output[HIDDEN];
    for (size_t unit = 0; unit < HIDDEN; unit++) {
        const float *weights = numbers.at + unit * (columns + 1);
        float input = weights[columns];
        for (size_t i = 0; i < columns; i++)
            input += weights[i] * x[i];
        sum += output[unit] * tanhf(input);
    }
    return sum;
}

static struct fann *new_network(size_t columns, pf_random *random)
{
    /* FANN seeds rand() and draws from it, so the host's state of that is put aside. */
    int32_t scratch[8];
    char *host_state = initstate(1, (char *)scratch, sizeof scratch);
    struct fann *network = fann_create_standard(3, (unsigned)columns, HIDDEN, 1);
    setstate(host_state);
    if (!network)
        return NULL;
    fann_set_activation_function_hidden(network, FANN_SIGMOID_SYMMETRIC);
    fann_set_activation_function_output(network, FANN_LINEAR);
    fann_set_activation_steepness_hidden(network, 1);
    fann_set_activation_steepness_output(network, 1);
    fann_set_train_error_function(network, FANN_ERRORFUNC_LINEAR);
    /* FANN's own would come from an unseeded generator. */
    for (size_t i = 0; i < weight_count(columns); i++)
        network->weights[i] = (float)(0.4 * pf_random_uniform(random) - 0.2);
    return network;
}

/* Every few rows are kept from training, to tell when it should stop. */
static bool is_checked(size_t row)
{
    return row % CHECKED_EVERY == CHECKED_EVERY - 1;
}

static double checked_loss(const struct fann *network, const pf_matrix *data)
{
    const pf_numbers weights = {network->weights, weight_count(data->columns)};
    double loss = 0;
    for (size_t row = 0; row < data->rows; row++)
        if (is_checked(row))
            loss +=
                fabs(data->y[row] - predict(weights, data->x + row * data->columns, data->columns));
    return loss;
}

static bool fit(GArray *numbers, const pf_matrix *data, pf_random *random)
{
    struct fann *network = new_network(data->columns, random);
    if (!network)
        return false;
    g_autofree float **inputs = g_new(float *, data->rows);
    g_autofree float **outputs = g_new(float *, data->rows);
    struct fann_train_data training = {
        .num_input = (unsigned)data->columns, .num_output = 1, .input = inputs, .output = outputs};
    for (size_t row = 0; row < data->rows; row++) {
        inputs[training.num_data] = data->x + row * data->columns;
        outputs[training.num_data] = data->y + row;
        training.num_data += !is_checked(row);
    }
    guint first = numbers->len;
    double least_loss = INFINITY;
    for (int epoch = 0, best = 0; epoch < MOST_EPOCHS && epoch < best + PATIENCE; epoch++) {
        fann_train_epoch(network, &training);
        double loss = checked_loss(network, data);
        if (loss < least_loss) {
            least_loss = loss;
            best = epoch;
            g_array_set_size(numbers, first);
            g_array_append_vals(numbers, network->weights, (guint)weight_count(data->columns));
        }
    }
    fann_destroy(network);
    return true;
}

static bool is_sound(pf_numbers numbers, size_t columns)
{
    return numbers.count == weight_count(columns);
}

const pf_estimator pf_ann_estimator = {.name = "ann",
                                       .most_rows = 2000,
                                       .is_slow = true,
                                       .fit = fit,
                                       .predict = predict,
                                       .is_sound = is_sound};
