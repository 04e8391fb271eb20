/* Writes, as C source, models and the features that each gives the phantoms: one with a scale
 * profile, one of the lesion frame for each window, and the model in the file that is named. */
#include "study.h"

#include <stdio.h>
#include <stdlib.h>

static void write_model(FILE *source, const char *name, spadec_model *model, const Study *study) {
    const size_t bytes = spadec_model_saved_bytes(model);
    uint8_t *saved = allocate(bytes, 1);
    OK(spadec_model_save(model, saved, bytes, &error));
    fprintf(source, "static const uint8_t %s_bytes[] = {", name);
    for (size_t at = 0; at < bytes; at++) {
        fprintf(source, at % 32 ? "%d," : "\n%d,", saved[at]);
    }
    fprintf(source, "};\nconst Saved %s = {%s_bytes, %zu, {\n", name, name, bytes);
    for (size_t p = 0; p < PATIENTS; p++) {
        spadec_features *features;
        OK(spadec_model_extract(model, study->patients[p], &features, &error));
        const Values values = values_of(features, model);
        fputs("{{", source);
        for (size_t at = 0; at < MOST_FEATURES; at++) {
            fprintf(source, "%a,", values.numbers[at]);
        }
        fputs("}},\n", source);
        spadec_features_free(features);
    }
    fputs("}};\n", source);
    free(saved);
    spadec_model_free(model);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    FILE *source = fopen(argv[1], "w");
    CHECK(source);
    fputs("#include \"support.h\"\n", source);
    Study *study = open_study();
    OK(spadec_options_set_scale_profile(study->options, 1, &error));
    OK(spadec_options_set_spacing(study->options, 3, &error));
    write_model(source, "world", model_of(study->cohort, study->options), study);

    const char *const windows[] = {"around", "roi"};
    for (size_t at = 0; at < COUNT(windows); at++) {
        spadec_options *options = lesion_options();
        OK(spadec_options_set_text(options, "window", windows[at], &error));
        spadec_cohort *cohort = cohort_for(study, options);
        write_model(source, windows[at], model_of(cohort, options), study);
        spadec_cohort_free(cohort);
        spadec_options_free(options);
    }

    spadec_model *model;
    OK(spadec_model_read_file(argv[2], &model, &error));
    CHECK(spadec_model_format_version(model) == 1);
    write_model(source, "format_1", model, study);
    close_study(study);
    return fclose(source);
}
