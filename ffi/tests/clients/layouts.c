/* How a volume is stored changes no feature. */
#include "study.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int32_t type;
    size_t size;
    /* The axes from fastest to slowest, those that run backwards, and the step of the fastest. */
    size_t order[3];
    int backwards[3];
    size_t gap;
    double slope, intercept;
} Layout;

static const Layout layouts[] = {
    {SPADEC_TYPE_U8, 1, {2, 1, 0}, {0, 0, 0}, 1, 1, 0},
    {SPADEC_TYPE_I16, 2, {0, 1, 2}, {1, 0, 0}, 1, 0.5, 200},
    {SPADEC_TYPE_U16, 2, {1, 0, 2}, {0, 1, 1}, 3, 1.0 / 256, 0},
    {SPADEC_TYPE_I32, 4, {1, 2, 0}, {1, 1, 1}, 2, -1.0 / 1024, 0},
    {SPADEC_TYPE_F32, 4, {2, 0, 1}, {0, 0, 1}, 1, 8, -1},
    {SPADEC_TYPE_F64, 8, {0, 2, 1}, {0, 1, 0}, 1, 1, 0},
};

static void store(void *voxels, int32_t type, size_t at, double value) {
    switch (type) {
    case SPADEC_TYPE_U8: ((uint8_t *)voxels)[at] = (uint8_t)value; break;
    case SPADEC_TYPE_I16: ((int16_t *)voxels)[at] = (int16_t)value; break;
    case SPADEC_TYPE_U16: ((uint16_t *)voxels)[at] = (uint16_t)value; break;
    case SPADEC_TYPE_I32: ((int32_t *)voxels)[at] = (int32_t)value; break;
    case SPADEC_TYPE_F32: ((float *)voxels)[at] = (float)value; break;
    default: ((double *)voxels)[at] = value;
    }
}

typedef struct {
    void *voxels;
    size_t bytes;
    ptrdiff_t strides[3];
} Stored;

/* The image, or else the mask with label 7 in the ROI and 3 around it. */
static Stored lay_out(const Phantom *phantom, const Layout *layout, int is_image) {
    const size_t *shape = phantom->shape;
    size_t steps[3] = {0}, step = layout->gap;
    Stored stored;
    for (size_t rank = 0; rank < 3; rank++) {
        const size_t axis = layout->order[rank];
        steps[axis] = step;
        stored.strides[axis] = layout->backwards[axis] ? -(ptrdiff_t)step : (ptrdiff_t)step;
        step *= shape[axis];
    }
    stored.bytes = (step - layout->gap + 1) * layout->size;
    stored.voxels = allocate(stored.bytes, 1);
    for (size_t voxel = 0; voxel < phantom->voxels; voxel++) {
        const size_t index[3] = {voxel % shape[0], voxel / shape[0] % shape[1], voxel / shape[0] / shape[1]};
        const double intensity = (phantom->image[voxel] - layout->intercept) / layout->slope;
        size_t at = 0;
        for (size_t axis = 0; axis < 3; axis++) {
            at += steps[axis] * (layout->backwards[axis] ? shape[axis] - 1 - index[axis] : index[axis]);
        }
        store(stored.voxels, layout->type, at, is_image ? intensity : 3 + 4 * phantom->mask[voxel]);
    }
    return stored;
}

static uint64_t data_hash(const spadec_model *model, const spadec_patient *patient) {
    spadec_features *features;
    OK(spadec_model_extract(model, patient, &features, &error));
    const uint64_t hash = spadec_features_data_hash(features);
    spadec_features_free(features);
    return hash;
}

void check_layouts(const Study *study) {
    const Phantom *phantom = &study->phantoms[4];
    const Row expected = extract(study->model, study->patients[4]);
    const uint64_t hash = data_hash(study->model, study->patients[4]);
    double square[16] = {[15] = 1};
    spadec_patient *patient;
    for (size_t entry = 0; entry < 12; entry++) {
        square[entry] = phantom->voxel_to_world[entry];
    }
    OK(spadec_patient_new(&patient, &error));
    OK(spadec_patient_set_voxel_to_world(patient, square, 16, &error));
    for (size_t at = 0; at < COUNT(layouts); at++) {
        const Layout *of_image = &layouts[at], *of_mask = &layouts[(at + 1) % COUNT(layouts)];
        const Stored image = lay_out(phantom, of_image, 1), mask = lay_out(phantom, of_mask, 0);
        OK(spadec_patient_set_image(patient, of_image->type, image.voxels, image.bytes, phantom->shape,
                                    image.strides, of_image->slope, of_image->intercept, &error));
        OK(spadec_patient_set_mask(patient, of_mask->type, mask.voxels, mask.bytes, phantom->shape, mask.strides, &error));
        REFUSED("outside", spadec_patient_set_mask(patient, of_mask->type, mask.voxels, mask.bytes - of_mask->size,
                                                   phantom->shape, mask.strides, &error));
        OK(spadec_patient_set_label(patient, 7, &error));
        CHECK(same_row(extract(study->model, patient), expected) && data_hash(study->model, patient) == hash);
        OK(spadec_patient_set_label(patient, NAN, &error));
        CHECK(data_hash(study->model, patient) != hash);
        free(image.voxels);
        free(mask.voxels);
    }
    spadec_patient_free(patient);
}
