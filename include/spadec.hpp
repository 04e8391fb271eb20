// spadec for C++17: owners for the handles of spadec.h, whose rules all hold here, and exceptions
// for its statuses. For a function that has no method, use call(spadec_function, handle.get(), ...).
// Research software, no medical device. MIT OR Apache-2.0.

#ifndef SPADEC_HPP
#define SPADEC_HPP

#include "spadec.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace spadec {

/// A status other than SPADEC_OK. what() gives the cause.
class Error : public std::runtime_error {
public:
    Error(spadec_status status, const spadec_error &error)
        : std::runtime_error(error.message), status_(status), patient_(error.patient) {}

    spadec_status status() const noexcept { return status_; }

    /// The position in the cohort of the patient at fault, if one is.
    std::optional<std::size_t> patient() const noexcept {
        return patient_ < 0 ? std::nullopt : std::optional(static_cast<std::size_t>(patient_));
    }

private:
    spadec_status status_;
    std::int64_t patient_;
};

/// Calls a C function with these arguments and a spadec_error, and throws if it fails.
template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
    spadec_error error{};
    if (const spadec_status status = function(arguments..., &error); status != SPADEC_OK) {
        throw Error(status, error);
    }
}

using Numbers = std::vector<double>;
using Shape = std::array<std::size_t, 3>;
using Strides = std::array<std::ptrdiff_t, 3>;

/// A warning or a caution.
struct Notice {
    std::int32_t code;
    std::string text;
};

/// The noise-free image and its variance.
struct Prediction {
    Numbers values;
    Numbers variances;
};

/// Hears a stage and the share of it that is done, and returns false to cancel. If it throws, the
/// work is cancelled and the exception reaches the caller.
using Progress = std::function<bool(std::int32_t stage, double fraction)>;

namespace detail {

template <class T, void (*Free)(T *)> class Handle {
public:
    /// Takes over a handle from the C interface.
    explicit Handle(T *handle) noexcept : handle_(handle) {}

    T *get() noexcept { return handle_.get(); }
    const T *get() const noexcept { return handle_.get(); }

protected:
    template <class Function, class... Arguments>
    static T *make(Function function, Arguments... arguments) {
        T *handle = nullptr;
        call(function, arguments..., &handle);
        return handle;
    }

    template <class Element = double, class Function, class... Arguments>
    std::vector<Element> read(std::size_t len, Function function, Arguments... arguments) const {
        std::vector<Element> values(len);
        call(function, get(), arguments..., values.data(), values.size());
        return values;
    }

    template <class Function> std::vector<Notice> notices(std::size_t count, Function function) const {
        std::vector<Notice> found(count);
        for (std::size_t index = 0; index < count; ++index) {
            std::array<char, SPADEC_TEXT_CAPACITY> text{};
            call(function, get(), index, &found[index].code, text.data(), text.size());
            found[index].text = text.data();
        }
        return found;
    }

private:
    struct Deleter {
        void operator()(T *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<T, Deleter> handle_;
};

template <class T> struct VoxelType;
template <std::int32_t Code> using Coded = std::integral_constant<std::int32_t, Code>;
template <> struct VoxelType<std::uint8_t> : Coded<SPADEC_TYPE_U8> {};
template <> struct VoxelType<std::int16_t> : Coded<SPADEC_TYPE_I16> {};
template <> struct VoxelType<std::uint16_t> : Coded<SPADEC_TYPE_U16> {};
template <> struct VoxelType<std::int32_t> : Coded<SPADEC_TYPE_I32> {};
template <> struct VoxelType<float> : Coded<SPADEC_TYPE_F32> {};
template <> struct VoxelType<double> : Coded<SPADEC_TYPE_F64> {};

/// A handle that was moved from has dimension 0, and is left for the C function to refuse.
inline std::size_t point_count(const Numbers &coordinates, std::size_t dimension) noexcept {
    return dimension == 0 ? 0 : coordinates.size() / dimension;
}

} // namespace detail

/// Refers to voxels of type uint8_t, int16_t, uint16_t, int32_t, float or double. Without strides,
/// the first index runs fastest.
struct Volume {
    template <class T>
    Volume(const T *data, std::size_t len, const Shape &sizes, std::optional<Strides> steps = {})
        : type(detail::VoxelType<T>::value), voxels(data),
          bytes(len > SIZE_MAX / sizeof(T) ? SIZE_MAX : len * sizeof(T)), shape(sizes), strides(steps) {}

    template <class T>
    Volume(const std::vector<T> &data, const Shape &sizes, std::optional<Strides> steps = {})
        : Volume(data.data(), data.size(), sizes, steps) {}

    /// A temporary would be gone before it is read.
    template <class T>
    Volume(const std::vector<T> &&, const Shape &, std::optional<Strides> = {}) = delete;

    std::int32_t type;
    const void *voxels;
    std::size_t bytes;
    Shape shape;
    std::optional<Strides> strides;
};

/// Refers to one patient's arrays, which must outlive each use of it.
class Patient : public detail::Handle<spadec_patient, spadec_patient_free> {
public:
    using Handle::Handle;
    Patient() : Handle(make(spadec_patient_new)) {}

    void set_image(const Volume &image, double slope = 1, double intercept = 0) {
        call(spadec_patient_set_image, get(), image.type, image.voxels, image.bytes,
             image.shape.data(), image.strides ? image.strides->data() : nullptr, slope, intercept);
    }
    void set_mask(const Volume &mask) {
        call(spadec_patient_set_mask, get(), mask.type, mask.voxels, mask.bytes, mask.shape.data(),
             mask.strides ? mask.strides->data() : nullptr);
    }
    void set_label(double label) { call(spadec_patient_set_label, get(), label); }
    /// 3 x 4, row after row, in LPS millimetres.
    void set_voxel_to_world(const std::array<double, 12> &matrix) {
        call(spadec_patient_set_voxel_to_world, get(), matrix.data(), matrix.size());
    }
    template <class Coordinates, class Values>
    void set_points(std::size_t dimension, Coordinates &&coordinates, Values &&values) {
        static_assert(std::is_lvalue_reference_v<Coordinates> && std::is_lvalue_reference_v<Values>,
                      "a temporary would be gone before it is read");
        call(spadec_patient_set_points, get(), dimension, std::data(coordinates),
             std::size(coordinates), std::data(values), std::size(values));
    }
};

class Options : public detail::Handle<spadec_options, spadec_options_free> {
public:
    using Handle::Handle;
    Options() : Handle(make(spadec_options_new)) {}

    Options &basis_sizes(const std::vector<std::size_t> &sizes) {
        return set(spadec_options_set_basis_sizes, sizes.data(), sizes.size());
    }
    Options &max_basis_size(std::size_t size) { return set(spadec_options_set_max_basis_size, size); }
    Options &search(std::int32_t code) { return set(spadec_options_set_search, code); }
    Options &selection(std::int32_t code) { return set(spadec_options_set_selection, code); }
    Options &max_components(std::size_t count) { return set(spadec_options_set_max_components, count); }
    Options &outside_weight(double weight) { return set(spadec_options_set_outside_weight, weight); }
    Options &outside_weight_candidates(const Numbers &weights) {
        return set(spadec_options_set_outside_weight_candidates, weights.data(), weights.size());
    }
    Options &solver(std::int32_t code) { return set(spadec_options_set_solver, code); }
    Options &max_iterations(std::size_t count) { return set(spadec_options_set_max_iterations, count); }
    Options &spacing(double millimetres) { return set(spadec_options_set_spacing, millimetres); }
    Options &alignment(std::int32_t code) { return set(spadec_options_set_alignment, code); }
    Options &control_points(std::size_t count) { return set(spadec_options_set_control_points, count); }
    Options &scale_profile(bool enabled) { return set(spadec_options_set_scale_profile, enabled ? 1 : 0); }
    Options &threads(std::size_t count) { return set(spadec_options_set_threads, count); }
    Options &memory_budget(std::size_t bytes) { return set(spadec_options_set_memory_budget, bytes); }

    /// Runs `work(options)` with a copy of these options that reports to `progress`.
    template <class Work> auto watched(const Progress &progress, Work work) const {
        Watcher watcher{progress, nullptr};
        Options copy(make(spadec_options_copy, get()));
        if (progress) {
            copy.set(spadec_options_set_progress, &Watcher::hear, &watcher);
        }
        try {
            return work(copy.get());
        } catch (const Error &) {
            std::rethrow_exception(watcher.thrown ? watcher.thrown : std::current_exception());
        }
    }

private:
    struct Watcher {
        const Progress &progress;
        std::exception_ptr thrown;

        static std::int32_t hear(std::int32_t stage, double fraction, void *user_data) noexcept {
            Watcher &watcher = *static_cast<Watcher *>(user_data);
            try {
                return watcher.progress(stage, fraction) ? 0 : 1;
            } catch (...) {
                watcher.thrown = std::current_exception();
                return 1;
            }
        }
    };

    template <class Function, class... Arguments> Options &set(Function function, Arguments... arguments) {
        call(function, get(), arguments...);
        return *this;
    }
};

class Outlines : public detail::Handle<spadec_outlines, spadec_outlines_free> {
public:
    using Handle::Handle;
    Outlines() : Handle(make(spadec_outlines_new)) {}

    void add(const Patient &patient) { call(spadec_outlines_add, get(), patient.get()); }
};

class Grid : public detail::Handle<spadec_grid, spadec_grid_free> {
public:
    using Handle::Handle;
    Grid(std::size_t dimensions, double millimetres, std::int32_t code = SPADEC_ALIGNMENT_CENTROID)
        : Handle(make(spadec_grid_new, dimensions, millimetres, code)) {}
    explicit Grid(const Outlines &outlines, const Options &options = {})
        : Handle(make(spadec_grid_choose, outlines.get(), options.get())) {}

    std::size_t dimension() const noexcept { return spadec_grid_dimension(get()); }
    double spacing() const noexcept { return spadec_grid_spacing(get()); }
    std::int32_t alignment() const noexcept { return spadec_grid_alignment(get()); }
};

class Cohort : public detail::Handle<spadec_cohort, spadec_cohort_free> {
public:
    using Handle::Handle;
    Cohort() : Handle(make(spadec_cohort_new)) {}
    explicit Cohort(const Grid &grid) : Handle(make(spadec_cohort_new_on_grid, grid.get())) {}

    void add(const Patient &patient) { call(spadec_cohort_add, get(), patient.get()); }
    std::size_t patient_count() const noexcept { return spadec_cohort_patient_count(get()); }
};

class Basis : public detail::Handle<spadec_basis, spadec_basis_free> {
public:
    using Handle::Handle;
    Basis(std::size_t dimensions, const Numbers &coordinates, std::size_t functions,
          const Options &options = {}, const Progress &progress = {})
        : Handle(options.watched(progress, [&](const spadec_options *settings) {
              return make(spadec_basis_new, dimensions, coordinates.data(), coordinates.size(), functions, settings);
          })) {}

    std::size_t size() const noexcept { return spadec_basis_size(get()); }
    std::size_t dimension() const noexcept { return spadec_basis_dimension(get()); }
    Numbers sites() const { return read(spadec_basis_site_count(get()) * dimension(), spadec_basis_sites); }
    Numbers eigenvalues() const { return read(spadec_basis_eigenvalue_count(get()), spadec_basis_eigenvalues); }
    Numbers evaluate(const Numbers &coordinates) const {
        return read(size() * detail::point_count(coordinates, dimension()), spadec_basis_evaluate,
                    coordinates.data(), coordinates.size());
    }
};

class Features : public detail::Handle<spadec_features, spadec_features_free> {
public:
    using Handle::Handle;

    double mean() const noexcept { return spadec_features_mean(get()); }
    std::size_t component_count() const noexcept { return spadec_features_component_count(get()); }
    Numbers theta() const { return read(component_count(), spadec_features_theta); }
    Numbers standard_errors() const { return read(component_count(), spadec_features_standard_errors); }
    Numbers covariance() const { return read(component_count() * component_count(), spadec_features_covariance); }
    Numbers scale_profile() const { return read(SPADEC_SCALE_PROFILE_LEN, spadec_features_scale_profile); }
    double diagnostic(std::int32_t code) const {
        double value = 0;
        call(spadec_features_diagnostic, get(), code, &value);
        return value;
    }
    std::vector<Notice> cautions() const {
        return notices(spadec_features_caution_count(get()), spadec_features_caution);
    }
};

class Model : public detail::Handle<spadec_model, spadec_model_free> {
public:
    using Handle::Handle;

    static Model load(const void *saved, std::size_t bytes) { return Model(make(spadec_model_load, saved, bytes)); }
    std::vector<std::uint8_t> save() const {
        return read<std::uint8_t>(spadec_model_saved_bytes(get()), spadec_model_save);
    }

    std::uint64_t hash() const noexcept { return spadec_model_hash(get()); }
    std::size_t dimension() const noexcept { return spadec_model_dimension(get()); }
    std::size_t basis_size() const noexcept { return spadec_model_basis_size(get()); }
    std::size_t component_count() const noexcept { return spadec_model_component_count(get()); }
    double noise_variance() const noexcept { return spadec_model_noise_variance(get()); }
    Numbers eigenvalues() const { return read(component_count(), spadec_model_eigenvalues); }
    Numbers sites() const { return read(spadec_model_site_count(get()) * dimension(), spadec_model_sites); }
    Grid grid() const {
        spadec_grid *lattice = nullptr;
        call(spadec_model_grid, get(), &lattice);
        return Grid(lattice);
    }

    Features extract(const Patient &patient) const {
        spadec_features *features = nullptr;
        call(spadec_model_extract, get(), patient.get(), &features);
        return Features(features);
    }
    Prediction predict(const Features &features, const Numbers &coordinates) const {
        return predicted(detail::point_count(coordinates, dimension()), spadec_model_predict,
                         features.get(), coordinates.data(), coordinates.size());
    }
    Prediction predict_volume(const Patient &patient) const {
        return predicted(spadec_patient_voxel_count(patient.get()), spadec_model_predict_volume, patient.get());
    }
    Numbers components(const Numbers &coordinates) const {
        return read(component_count() * detail::point_count(coordinates, dimension()),
                    spadec_model_components, coordinates.data(), coordinates.size());
    }
    Numbers covariance(const Numbers &first, const Numbers &second) const {
        return read(detail::point_count(first, dimension()) * detail::point_count(second, dimension()),
                    spadec_model_covariance, first.data(), first.size(), second.data(), second.size());
    }

private:
    template <class Function, class... Arguments>
    Prediction predicted(std::size_t len, Function function, Arguments... arguments) const {
        Prediction found{Numbers(len), Numbers(len)};
        call(function, get(), arguments..., found.values.data(), found.variances.data(), len);
        return found;
    }
};

class Fit : public detail::Handle<spadec_fit, spadec_fit_free> {
public:
    using Handle::Handle;
    explicit Fit(const Cohort &cohort, const Options &options = {}, const Progress &progress = {})
        : Handle(options.watched(progress, [&](const spadec_options *settings) {
              return make(spadec_fit_new, cohort.get(), settings);
          })) {}
    Fit(const Cohort &cohort, const Options &options, const Basis &basis, const Progress &progress = {})
        : Handle(options.watched(progress, [&](const spadec_options *settings) {
              return make(spadec_fit_new_with_basis, cohort.get(), settings, basis.get());
          })) {}

    Model model() const {
        spadec_model *copy = nullptr;
        call(spadec_fit_model, get(), &copy);
        return Model(copy);
    }
    Features features(std::size_t patient) const {
        spadec_features *copy = nullptr;
        call(spadec_fit_features, get(), patient, &copy);
        return Features(copy);
    }
    double variance_explained() const noexcept { return spadec_fit_variance_explained(get()); }
    Numbers path(std::int32_t column) const { return read(spadec_fit_path_count(get()), spadec_fit_path, column); }
    Numbers validation(std::int32_t column) const {
        return read(spadec_fit_validation_count(get()), spadec_fit_validation, column);
    }
    std::vector<Notice> warnings() const { return notices(spadec_fit_warning_count(get()), spadec_fit_warning); }
};

} // namespace spadec

#endif // SPADEC_HPP
