// The structs of spadec.scan and spadec.points as patient handles.
#pragma once

#include "options.hpp"

namespace gateway {

inline int32_t voxelType(const mxArray *array, const std::string &what) {
    static_assert(sizeof(mxLogical) == 1, "logical arrays are read as bytes");
    switch (mxGetClassID(array)) {
    case mxLOGICAL_CLASS:
    case mxUINT8_CLASS:
        return SPADEC_TYPE_U8;
    case mxINT16_CLASS:
        return SPADEC_TYPE_I16;
    case mxUINT16_CLASS:
        return SPADEC_TYPE_U16;
    case mxINT32_CLASS:
        return SPADEC_TYPE_I32;
    case mxSINGLE_CLASS:
        return SPADEC_TYPE_F32;
    default:
        require(mxIsDouble(array), what + " has a class that spadec.scan does not give");
        return SPADEC_TYPE_F64;
    }
}

struct Volume {
    Volume(const mxArray *array, const std::string &what) : type(voxelType(array, what)) {
        const mwSize dimensions = mxGetNumberOfDimensions(array);
        require(isDenseReal(array) && dimensions <= 3,
                what + " must be a full, real array of 2 or 3 dimensions");
        for (mwSize axis = 0; axis < dimensions; ++axis) {
            shape[axis] = static_cast<size_t>(mxGetDimensions(array)[axis]);
        }
        data = mxGetData(array);
        bytes = mxGetNumberOfElements(array) * mxGetElementSize(array);
    }

    int32_t type;
    size_t shape[3] = {1, 1, 1};
    const void *data = nullptr;
    size_t bytes = 0;
};

// It borrows the arrays of `record`.
class Patient {
public:
    // `overrides` replace the settings for voxels that a model remembers.
    Patient(const mxArray *record, const Options *overrides)
        : record_(record), handle_(make<spadec_patient>(spadec_patient_new)) {
        if (mxGetFieldNumber(record, "image") >= 0) {
            setScan(record);
            if (overrides != nullptr) {
                call(spadec_patient_set_options, handle_.get(), overrides->get());
            }
        } else {
            setPoints(record);
        }
    }

    const spadec_patient *get() const { return handle_.get(); }
    const mxArray *name() const { return field(record_, "name"); }
    // The name that the user gave, if any. Lesions of one patient share it.
    std::string id() const { return text(field(record_, "id"), "Name"); }

private:
    void setScan(const mxArray *record) {
        const Volume image(field(record, "image"), "the image");
        call(spadec_patient_set_image, handle_.get(), image.type, image.data, image.bytes,
             image.shape, nullptr, number(field(record, "slope"), "Slope"),
             number(field(record, "intercept"), "Intercept"));
        const Volume mask(field(record, "mask"), "the mask");
        call(spadec_patient_set_mask, handle_.get(), mask.type, mask.data, mask.bytes, mask.shape,
             nullptr);
        const Numbers place = numbers(field(record, "voxelToWorld"), "the voxel-to-world matrix");
        require(place.columns == 4, "the voxel-to-world matrix must have 4 columns");
        call(spadec_patient_set_voxel_to_world, handle_.get(), place.rowAfterRow().data(),
             place.size());
        if (!mxIsEmpty(field(record, "label"))) {
            const double label = number(field(record, "label"), "Label");
            require(std::isfinite(label), "Label must be finite");
            call(spadec_patient_set_label, handle_.get(), label);
        }
    }

    void setPoints(const mxArray *record) {
        points_ = coordinates(field(record, "coordinates"));
        const Numbers values = numbers(field(record, "values"), "the values");
        call(spadec_patient_set_points, handle_.get(), points_.dimension, points_.values.data(),
             points_.values.size(), values.data, values.size());
    }

    const mxArray *record_;
    Coordinates points_{};
    Owned<spadec_patient> handle_;
};

// Gives the result of `work` on one patient, or names that patient in its failure.
template <typename Work>
mxArray *withPatient(const mxArray *record, const Options *overrides, Work work) {
    try {
        return work(Patient(record, overrides));
    } catch (Failure &failure) {
        failure.patientName = field(record, "name");
        throw;
    }
}

// What spadec.scan needs of a patient that was read from files.
inline mxArray *describeFiles(const spadec_patient *patient) {
    size_t shape[3] = {};
    std::vector<double> place(12);
    call(spadec_patient_file_geometry, patient, shape, place.data());
    const mwSize sizes[] = {static_cast<mwSize>(shape[0]), static_cast<mwSize>(shape[1]),
                            static_cast<mwSize>(shape[2])};
    const size_t count = spadec_patient_voxel_count(patient);
    mxArray *image = mxCreateNumericArray(3, sizes, mxDOUBLE_CLASS, mxREAL);
    call(spadec_patient_file_image, patient, doubles(image), count);
    mxArray *mask = mxCreateLogicalArray(3, sizes);
    call(spadec_patient_file_mask, patient, static_cast<uint8_t *>(mxGetData(mask)), count);
    std::vector<mxArray *> warnings;
    while (const char *warning = spadec_patient_file_warning(patient, warnings.size())) {
        warnings.push_back(notice("file", warning));
    }
    return Record()
        .add("image", image)
        .add("mask", mask)
        .add("voxelToWorld", fromRows(3, 4, place))
        .add("warnings", cells(warnings))
        .get();
}

} // namespace gateway
