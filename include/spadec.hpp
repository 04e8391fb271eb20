// spadec for C++17: owners for the handles of spadec.h, whose rules all hold here, and exceptions
// for its statuses. For a function that has no method, use call(spadec_function, handle.get(), ...).
// Job, and what else takes a path, links only with a library that has the readers.
// Research software, no medical device. MIT OR Apache-2.0.

#ifndef SPADEC_HPP
#define SPADEC_HPP

#include "spadec.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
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

/// One of the settings that Options::set takes. The fields are spadec.h's SPADEC_SETTING_*.
struct Setting {
    std::string name, kind, default_text, help, choices, group;
    bool is_fixed_by_model;
};

/// A column of a model or of a job's results, with its SPADEC_ROLE_*.
struct Column {
    std::string name, meaning;
    std::int32_t role;
};

/// An entry in a column. A count is a number, and NaN is an empty cell.
using Cell = std::variant<double, std::string>;

/// A job's warning, or the reason why patients could not be used.
struct Message {
    std::string code, text;
    bool is_problem;
    /// The first patient that it is about.
    std::optional<std::size_t> patient;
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

/// C would stop at a 0, and so use another name or file than was given.
inline const char *c_text(const std::string &text) {
    if (text.find('\0') != std::string::npos) {
        throw Error(SPADEC_ERROR_INVALID_ARGUMENT, {-1, "a name, a value or a path holds the character 0"});
    }
    return text.c_str();
}

/// The text that a function writes to its last two arguments.
template <class Function, class... Arguments> std::string text(Function function, Arguments... arguments) {
    for (std::vector<char> room(SPADEC_TEXT_CAPACITY);; room.resize(2 * room.size())) {
        spadec_error error{};
        const spadec_status status = function(arguments..., room.data(), room.size(), &error);
        if (status == SPADEC_OK) {
            return room.data();
        }
        if (status != SPADEC_ERROR_BUFFER_TOO_SMALL) {
            throw Error(status, error);
        }
    }
}

/// Passes progress on, and keeps an exception from crossing the library.
struct Watcher {
    Progress progress;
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

    template <class Work> auto during(Work work) {
        thrown = nullptr;
        try {
            return work();
        } catch (const Error &) {
            std::rethrow_exception(thrown ? thrown : std::current_exception());
        }
    }
};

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
            found[index].text = text(function, get(), index, &found[index].code);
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

/// Every setting of this library.
inline std::vector<Setting> settings() {
    std::vector<Setting> found;
    for (std::size_t index = 0; index < spadec_setting_count(); ++index) {
        const auto fact = [=](std::int32_t code) { return detail::text(spadec_setting_describe, index, code); };
        found.push_back({fact(SPADEC_SETTING_NAME), fact(SPADEC_SETTING_KIND), fact(SPADEC_SETTING_DEFAULT),
                         fact(SPADEC_SETTING_HELP), fact(SPADEC_SETTING_CHOICES), fact(SPADEC_SETTING_GROUP),
                         spadec_setting_is_fixed_by_model(index) != 0});
    }
    return found;
}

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

class Options;

/// Refers to one patient's arrays, which must outlive each use of it, or owns what it read from files.
class Patient : public detail::Handle<spadec_patient, spadec_patient_free> {
public:
    using Handle::Handle;
    Patient() : Handle(make(spadec_patient_new)) {}

    /// Reads an image and its mask. The options may choose a label, for instance.
    static Patient read_files(const std::string &image, const std::string &mask);
    static Patient read_files(const std::string &image, const std::string &mask, const Options &options);
    /// What was doubtful in those files. Show it to the user.
    std::vector<std::string> file_warnings() const {
        std::vector<std::string> found;
        while (const char *warning = spadec_patient_file_warning(get(), found.size())) {
            found.emplace_back(warning);
        }
        return found;
    }

    /// Overrides a model's settings for voxels, once the image is set.
    void set_options(const Options &options);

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

    /// Any setting by its name: set("frame", "lesion"), set("spacing", 8), set("basis_size", {20, 40}).
    Options &set(const std::string &name, const std::string &value) {
        return apply(spadec_options_set_text, detail::c_text(name), detail::c_text(value));
    }
    Options &set(const std::string &name, const Numbers &values) {
        return apply(spadec_options_set_numbers, detail::c_text(name), values.data(), values.size());
    }
    Options &set(const std::string &name, std::initializer_list<double> values) { return set(name, Numbers(values)); }
    /// A flag takes true or false.
    template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
    Options &set(const std::string &name, Number value) {
        return set(name, Numbers{static_cast<double>(value)});
    }
    /// Restores the default.
    Options &reset(const std::string &name) { return apply(spadec_options_set_text, detail::c_text(name), nullptr); }

    std::string text(const std::string &name) const {
        return detail::text(spadec_options_get_text, get(), detail::c_text(name));
    }
    Numbers numbers(const std::string &name) const {
        std::size_t count = 0;
        call(spadec_options_get_numbers, get(), detail::c_text(name), nullptr, count, &count);
        Numbers values(count);
        call(spadec_options_get_numbers, get(), name.c_str(), values.data(), values.size(), &count);
        return values;
    }
    /// Throws if settings conflict.
    void check() const { call(spadec_options_check, get()); }

    Options &basis_sizes(const std::vector<std::size_t> &sizes) {
        return apply(spadec_options_set_basis_sizes, sizes.data(), sizes.size());
    }
    Options &max_basis_size(std::size_t size) { return apply(spadec_options_set_max_basis_size, size); }
    Options &search(std::int32_t code) { return apply(spadec_options_set_search, code); }
    Options &selection(std::int32_t code) { return apply(spadec_options_set_selection, code); }
    Options &max_components(std::size_t count) { return apply(spadec_options_set_max_components, count); }
    Options &outside_weight(double weight) { return apply(spadec_options_set_outside_weight, weight); }
    Options &outside_weight_candidates(const Numbers &weights) {
        return apply(spadec_options_set_outside_weight_candidates, weights.data(), weights.size());
    }
    Options &solver(std::int32_t code) { return apply(spadec_options_set_solver, code); }
    Options &max_iterations(std::size_t count) { return apply(spadec_options_set_max_iterations, count); }
    Options &spacing(double millimetres) { return apply(spadec_options_set_spacing, millimetres); }
    Options &alignment(std::int32_t code) { return apply(spadec_options_set_alignment, code); }
    Options &control_points(std::size_t count) { return apply(spadec_options_set_control_points, count); }
    Options &scale_profile(bool enabled) { return apply(spadec_options_set_scale_profile, enabled ? 1 : 0); }
    Options &threads(std::size_t count) { return apply(spadec_options_set_threads, count); }
    Options &memory_budget(std::size_t bytes) { return apply(spadec_options_set_memory_budget, bytes); }

    /// Runs `work(options)` with a copy of these options that reports to `progress`.
    template <class Work> auto watched(const Progress &progress, Work work) const {
        detail::Watcher watcher{progress ? Progress(std::cref(progress)) : Progress(), nullptr};
        Options copy = reporting_to(watcher);
        return watcher.during([&] { return work(copy.get()); });
    }

private:
    friend class Job;

    Options reporting_to(detail::Watcher &watcher) const {
        Options copy(make(spadec_options_copy, get()));
        if (watcher.progress) {
            copy.apply(spadec_options_set_progress, &detail::Watcher::hear, &watcher);
        }
        return copy;
    }

    template <class Function, class... Arguments> Options &apply(Function function, Arguments... arguments) {
        call(function, get(), arguments...);
        return *this;
    }
};

inline Patient Patient::read_files(const std::string &image, const std::string &mask, const Options &options) {
    return Patient(make(spadec_patient_read_files, detail::c_text(image), detail::c_text(mask), options.get()));
}

inline Patient Patient::read_files(const std::string &image, const std::string &mask) {
    return read_files(image, mask, Options());
}

inline void Patient::set_options(const Options &options) { call(spadec_patient_set_options, get(), options.get()); }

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
    /// Keeps what a fit with these options needs, in either frame.
    explicit Cohort(const Options &options) : Handle(make(spadec_cohort_new_for, options.get())) {}
    explicit Cohort(const Grid &grid) : Handle(make(spadec_cohort_new_on_grid, grid.get())) {}

    void add(const Patient &patient) { call(spadec_cohort_add, get(), patient.get()); }
    /// Says that two patients are lesions of one person, which cross-validation keeps together.
    void join(std::size_t first, std::size_t second) { call(spadec_cohort_join, get(), first, second); }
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
    /// Opens a model file, or the model in the folder that the program's fit wrote.
    static Model read_file(const std::string &path) { return Model(make(spadec_model_read_file, detail::c_text(path))); }
    void write_file(const std::string &path) const { call(spadec_model_write_file, get(), detail::c_text(path)); }

    /// The settings that the model remembers: options().text("frame") is "world" or "lesion".
    Options options() const {
        spadec_options *remembered = nullptr;
        call(spadec_model_options, get(), &remembered);
        return Options(remembered);
    }
    bool takes_images() const noexcept { return spadec_model_takes_images(get()) != 0; }

    /// The first feature_count() of them are the features.
    std::vector<Column> columns() const {
        std::vector<Column> found(spadec_model_column_count(get()));
        for (std::size_t index = 0; index < found.size(); ++index) {
            found[index].name = detail::text(spadec_model_column, get(), index, &found[index].role);
            found[index].meaning = detail::text(spadec_model_column_meaning, get(), index);
        }
        return found;
    }
    std::size_t feature_count() const noexcept { return spadec_model_feature_count(get()); }
    /// All features of a patient, in either frame, in the order of the columns.
    Numbers values(const Features &features) const {
        Numbers found(feature_count());
        call(spadec_features_values, features.get(), get(), found.data(), found.size());
        return found;
    }
    /// A patient's entry in any column.
    Cell cell(const Features &features, std::size_t column) const {
        std::int32_t kind = 0;
        double number = 0;
        std::string words = detail::text(spadec_features_cell, features.get(), get(), column, &kind, &number);
        return kind == SPADEC_CELL_TEXT ? Cell(std::move(words)) : Cell(number);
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

    /// The program's fit in one call. Use a Job for the patients' ids and for every problem at once.
    static Fit table_file(const std::string &path, const Options &options = {}, const Progress &progress = {}) {
        return Fit(options.watched(progress, [&](const spadec_options *settings) {
            return make(spadec_fit_table_file, detail::c_text(path), settings);
        }));
    }

    std::size_t patient_count() const noexcept { return spadec_fit_patient_count(get()); }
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

/// A table of patients, with the messages and the results of the last work on it, which are there
/// even after that work has thrown.
class Job : public detail::Handle<spadec_job, spadec_job_free> {
public:
    /// Reads the table at `path`, but none of its images yet.
    static Job open(const std::string &path, const Options &options = {}, Progress progress = {}) {
        return start(options, std::move(progress), spadec_job_open, detail::c_text(path));
    }
    /// A cohort table in memory, whose headers include Image and Mask.
    static Job from_rows(const std::vector<std::string> &names, const std::vector<std::vector<std::string>> &rows,
                         const Options &options = {}, Progress progress = {}) {
        std::vector<const char *> headers, cells;
        std::transform(names.begin(), names.end(), std::back_inserter(headers), detail::c_text);
        for (const std::vector<std::string> &row : rows) {
            if (row.size() != names.size()) {
                throw Error(SPADEC_ERROR_INVALID_ARGUMENT, {-1, "each row needs one cell for each name"});
            }
            std::transform(row.begin(), row.end(), std::back_inserter(cells), detail::c_text);
        }
        return start(options, std::move(progress), spadec_job_new, headers.data(), headers.size(), cells.data(),
                     cells.size());
    }

    std::vector<std::string> patient_ids() const {
        std::vector<std::string> found;
        while (const char *id = spadec_job_patient_id(get(), found.size())) {
            found.emplace_back(id);
        }
        return found;
    }
    Patient patient(std::size_t index) const {
        spadec_patient *loaded = nullptr;
        call(spadec_job_patient, get(), index, &loaded);
        return Patient(loaded);
    }

    /// The program's commands. check and extract go on past a bad patient, and throw at the end.
    void check() { run(spadec_job_check); }
    void extract(const Model &model) { run(spadec_job_extract, model.get()); }
    Fit fit() {
        spadec_fit *fitted = nullptr;
        run(spadec_job_fit, &fitted);
        return Fit(fitted);
    }
    Cohort cohort() {
        spadec_cohort *loaded = nullptr;
        run(spadec_job_cohort, &loaded);
        return Cohort(loaded);
    }

    std::size_t failed_count() const noexcept { return spadec_job_failed_count(get()); }
    /// Show them to the user.
    std::vector<Message> messages() const {
        std::vector<Message> found;
        for (std::size_t index = 0; const char *words = spadec_job_message(get(), index); ++index) {
            const std::int64_t first = spadec_job_message_patient(get(), index);
            found.push_back({spadec_job_message_code(get(), index), words,
                             spadec_job_message_is_problem(get(), index) != 0,
                             first < 0 ? std::nullopt : std::optional(static_cast<std::size_t>(first))});
        }
        return found;
    }

    std::vector<Column> columns() const {
        std::vector<Column> found;
        for (std::size_t index = 0; const char *name = spadec_job_column_name(get(), index); ++index) {
            found.push_back({name, spadec_job_column_meaning(get(), index), spadec_job_column_role(get(), index)});
        }
        return found;
    }
    /// For each row of the results, the index of its patient in the table.
    std::vector<std::size_t> row_patients() const {
        std::vector<std::size_t> found(spadec_job_row_count(get()));
        for (std::size_t row = 0; row < found.size(); ++row) {
            found[row] = static_cast<std::size_t>(spadec_job_row_patient(get(), row));
        }
        return found;
    }
    /// A column of numbers or counts.
    Numbers numbers(std::size_t column) const { return read(spadec_job_row_count(get()), spadec_job_numbers, column); }
    /// A column of any kind.
    std::vector<Cell> cells(std::size_t column) const {
        if (spadec_job_column_kind(get(), column) != SPADEC_CELL_TEXT) {
            const Numbers values = numbers(column);
            return {values.begin(), values.end()};
        }
        std::vector<Cell> found;
        while (const char *words = spadec_job_text(get(), column, found.size())) {
            found.emplace_back(std::string(words));
        }
        return found;
    }
    /// After extract, the features of the patient at `index` in the table.
    Features features(std::size_t index) const {
        spadec_features *copy = nullptr;
        call(spadec_job_features, get(), index, &copy);
        return Features(copy);
    }

private:
    Job(spadec_job *job, std::unique_ptr<detail::Watcher> watcher) noexcept
        : Handle(job), watcher_(std::move(watcher)) {}

    template <class Function, class... Arguments>
    static Job start(const Options &options, Progress progress, Function function, Arguments... arguments) {
        auto watcher = std::make_unique<detail::Watcher>(detail::Watcher{std::move(progress), nullptr});
        spadec_job *job = make(function, arguments..., options.reporting_to(*watcher).get());
        return {job, std::move(watcher)};
    }

    template <class Function, class... Arguments> void run(Function function, Arguments... arguments) {
        const auto work = [&] { call(function, get(), arguments...); };
        watcher_ ? watcher_->during(work) : work();
    }

    /// The library holds its address, which must survive a move.
    std::unique_ptr<detail::Watcher> watcher_;
};

} // namespace spadec

#endif // SPADEC_HPP
