/* Writes, as C source, a model with a scale profile and the features that it gives each phantom. */
#include "study.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    CHECK(argc == 2);
    Study *study = open_study();
    spadec_fit *fit;
    spadec_model *model;
    OK(spadec_options_set_scale_profile(study->options, 1, &error));
    OK(spadec_options_set_spacing(study->options, 3, &error));
    OK(spadec_fit_new(study->cohort, study->options, &fit, &error));
    OK(spadec_fit_model(fit, &model, &error));
    const size_t bytes = spadec_model_saved_bytes(model);
    uint8_t *saved = allocate(bytes, 1);
    OK(spadec_model_save(model, saved, bytes, &error));

    FILE *source = fopen(argv[1], "w");
    CHECK(source);
    fprintf(source, "#include \"support.h\"\nconst size_t saved_bytes = %zu;\nconst uint8_t saved[] = {", bytes);
    for (size_t at = 0; at < bytes; at++) {
        fprintf(source, at % 32 ? "%d," : "\n%d,", saved[at]);
    }
    fputs("};\nconst Row fitted[] = {\n", source);
    for (size_t p = 0; p < PATIENTS; p++) {
        const Row row = extract(model, study->patients[p]);
        fputs("{{", source);
        for (size_t at = 0; at < COUNT(row.numbers); at++) {
            fprintf(source, "%a,", row.numbers[at]);
        }
        fputs("}},\n", source);
    }
    fputs("};\n", source);
    CHECK(fclose(source) == 0);
    free(saved);
    spadec_model_free(model);
    spadec_fit_free(fit);
    close_study(study);
    return 0;
}
