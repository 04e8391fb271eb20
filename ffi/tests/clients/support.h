/* Assertions and a made-up cohort for the C and C++ clients. It needs no heap. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <spadec.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Where the main thread's calls leave their errors. */
extern spadec_error error;

void check_at(int holds, const char *text, const char *file, int line);
void status_at(spadec_status found, spadec_status expected, const char *words, const char *file, int line);

#define CHECK(condition) check_at((condition) ? 1 : 0, #condition, __FILE__, __LINE__)
#define OK(call) status_at(call, SPADEC_OK, "", __FILE__, __LINE__)
/* The call gives SPADEC_ERROR_<status>, with these words in its message. */
#define FAILS(status, words, call) status_at(call, SPADEC_ERROR_##status, words, __FILE__, __LINE__)
#define REFUSED(words, call) FAILS(INVALID_ARGUMENT, words, call)
#define COUNT(array) (sizeof(array) / sizeof *(array))

int near(double found, double expected);
int same(const double *first, const double *second, size_t len);

enum { PATIENTS = 9, MOST_VOXELS = 16 * 12 * 8, MOST_COMPONENTS = PATIENTS, MOST_FEATURES = 32 };

/* A scan without any symmetry: its sizes and spacings all differ, and its axes are oblique.
 * Intensities are whole numbers from 0 to 255, and the matrix is exact in single precision. */
typedef struct {
    size_t shape[3], voxels;
    double voxel_to_world[12];
    double image[MOST_VOXELS];
    uint8_t mask[MOST_VOXELS];
} Phantom;

void make_phantom(Phantom *phantom, unsigned number);
void point_at(spadec_patient *patient, const Phantom *phantom);

/* The mean and the thetas, then zeros. */
typedef struct {
    double numbers[1 + MOST_COMPONENTS];
} Row;

Row row_of(const spadec_features *features);
int same_row(Row first, Row second);

/* All features, in either frame, then zeros. */
typedef struct {
    double numbers[MOST_FEATURES];
} Values;

Values values_of(const spadec_features *features, const spadec_model *model);

/* A model as write_model writes it, with each phantom's features. */
typedef struct {
    const uint8_t *bytes;
    size_t len;
    Values features[PATIENTS];
} Saved;

#ifdef __cplusplus
}
#endif

#endif
