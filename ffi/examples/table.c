/* From a cohort table to features, as `spadec fit` does it.
 *
 *     table cohort.csv model.spadec [SETTING VALUE]...
 *
 * For example: table cohort.csv model.spadec frame lesion */
#include <spadec.h>
#include <stdio.h>
#include <stdlib.h>

static spadec_error error;
#define TRY(call) if ((call) != SPADEC_OK) fprintf(stderr, "%s\n", error.message), exit(1)

int main(int argc, char **argv) {
    spadec_options *options;
    spadec_job *job;
    spadec_fit *fit;
    spadec_model *model;
    if (argc < 3 || argc % 2 == 0) {
        return fputs("usage: table TABLE MODEL [SETTING VALUE]...\n", stderr), 2;
    }

    TRY(spadec_options_new(&options, &error));
    for (int at = 3; at < argc; at += 2) {
        TRY(spadec_options_set_text(options, argv[at], argv[at + 1], &error));
    }
    TRY(spadec_job_open(argv[1], options, &job, &error));
    const spadec_status status = spadec_job_fit(job, &fit, &error);
    /* The warnings, and after a failure what is wrong with each patient. */
    for (size_t index = 0; spadec_job_message(job, index); index++) {
        fprintf(stderr, "%s\n", spadec_job_message(job, index));
    }
    TRY(status);
    TRY(spadec_fit_model(fit, &model, &error));
    TRY(spadec_model_write_file(model, argv[2], &error));

    const size_t count = spadec_model_feature_count(model);
    double *values = malloc(count * sizeof *values);
    for (size_t patient = 0; patient < spadec_job_patient_count(job); patient++) {
        spadec_features *features;
        TRY(spadec_fit_features(fit, patient, &features, &error));
        TRY(spadec_features_values(features, model, values, count, &error));
        spadec_features_free(features);
        printf("patient %s\n", spadec_job_patient_id(job, patient));
        for (size_t column = 0; column < count; column++) {
            char name[SPADEC_TEXT_CAPACITY];
            TRY(spadec_model_column(model, column, NULL, name, sizeof name, &error));
            printf("  %s %g\n", name, values[column]);
        }
    }

    free(values);
    spadec_model_free(model);
    spadec_fit_free(fit);
    spadec_job_free(job);
    spadec_options_free(options);
    return 0;
}
