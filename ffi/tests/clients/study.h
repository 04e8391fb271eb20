/* The phantoms, fitted once, and the checks that share that fit. */
#ifndef STUDY_H
#define STUDY_H

#include "support.h"

typedef struct {
    Phantom phantoms[PATIENTS];
    spadec_patient *patients[PATIENTS];
    spadec_cohort *cohort;
    spadec_options *options;
    spadec_fit *fit;
    spadec_model *model;
} Study;

Study *open_study(void);
void close_study(Study *study);

/* Exactly this much memory, so that a checker sees any step beyond it. */
void *allocate(size_t count, size_t size);
double *numbers(size_t count);

/* Hides from the compiler that a handle is of the wrong type. */
void *mistyped(void *handle);

spadec_options *copy_options(const Study *study);
spadec_options *lesion_options(void);
int has_setting(const spadec_options *options, const char *name, const char *expected);
spadec_cohort *cohort_for(const Study *study, const spadec_options *options);
spadec_model *model_of(const spadec_cohort *cohort, const spadec_options *options);
size_t column_named(const spadec_model *model, const char *name);
Row extract(const spadec_model *model, const spadec_patient *patient);
double diagnostic(const spadec_features *features, int32_t code);
/* The hash of the fit's model. It frees the fit. */
uint64_t finish(spadec_fit *fit);

void check_results(const Study *study);
void check_layouts(const Study *study);
void check_fitting(const Study *study);
void check_control(const Study *study);
void check_misuse(const Study *study);
void check_settings(const Study *study);
void check_columns(const Study *study);
void check_lesion(const Study *study);
void check_jobs(const Study *study);

#endif
