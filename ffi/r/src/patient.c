/* A patient's R arrays, read where they lie. R has already turned integer NAs into NaN. */
#include "shim.h"

#include <R_ext/Memory.h>

typedef struct {
    int32_t type;
    const void *data;
    size_t bytes;
} voxels;

static voxels voxels_of(SEXP array) {
    size_t count = length_of(array);
    switch (TYPEOF(array)) {
    case RAWSXP: return (voxels){SPADEC_TYPE_U8, RAW_RO(array), count};
    case LGLSXP: return (voxels){SPADEC_TYPE_I32, LOGICAL_RO(array), count * sizeof(int)};
    case INTSXP: return (voxels){SPADEC_TYPE_I32, INTEGER_RO(array), count * sizeof(int)};
    default: return (voxels){SPADEC_TYPE_F64, numbers_of(array), count * sizeof(double)};
    }
}

static void refer_to_scan(spadec_patient *patient, SEXP scan) {
    spadec_error error;
    SEXP sizes = entry(scan, "shape"), matrix = entry(scan, "voxel_to_world");
    SEXP label = entry(scan, "label"), options = entry(scan, "options");
    voxels image = voxels_of(entry(scan, "image")), mask = voxels_of(entry(scan, "mask"));
    size_t shape[3] = {0};
    for (size_t axis = 0; axis < 3 && axis < length_of(sizes); axis++) {
        shape[axis] = as_count(numbers_of(sizes)[axis]);
    }
    check(spadec_patient_set_image(patient, image.type, image.data, image.bytes, shape, NULL, 1, 0,
                                   &error),
          &error);
    check(spadec_patient_set_mask(patient, mask.type, mask.data, mask.bytes, shape, NULL, &error),
          &error);
    check(spadec_patient_set_voxel_to_world(patient, numbers_of(matrix), length_of(matrix), &error),
          &error);
    if (label != R_NilValue) {
        check(spadec_patient_set_label(patient, Rf_asReal(label), &error), &error);
    }
    if (options != R_NilValue) {
        check(spadec_patient_set_options(patient, held(options, OPTIONS), &error), &error);
    }
}

static void refer_to_points(spadec_patient *patient, SEXP points) {
    spadec_error error;
    SEXP coordinates = entry(points, "coordinates"), values = entry(points, "values");
    check(spadec_patient_set_points(patient, (size_t)Rf_nrows(coordinates), numbers_of(coordinates),
                                    length_of(coordinates), numbers_of(values), length_of(values),
                                    &error),
          &error);
}

const spadec_patient *borrow_patient(SEXP patient) {
    spadec_error error;
    spadec_patient *borrowed = NULL;
    void *memory = R_alloc(SPADEC_PATIENT_BYTES, 1);
    check(spadec_patient_init(memory, SPADEC_PATIENT_BYTES, &borrowed, &error), &error);
    if (entry(patient, "image") != R_NilValue) {
        refer_to_scan(borrowed, patient);
    } else {
        refer_to_points(borrowed, patient);
    }
    return borrowed;
}
