// The library's settings, which pass through by name.
#pragma once

#include "inputs.hpp"
#include "outputs.hpp"

namespace gateway {

class Setting {
public:
    explicit Setting(size_t index) : index_(index) {}

    static Setting named(const std::string &name) {
        size_t index = 0;
        try {
            call(spadec_setting_find, name.c_str(), &index);
        } catch (Failure &failure) {
            failure.message += failure.message.back() == '?' ? " " : "; ";
            failure.message += "spadec.settings lists them all";
            throw;
        }
        return Setting(index);
    }

    std::string name() const { return fact(SPADEC_SETTING_NAME); }
    bool isIn(const char *group) const { return fact(SPADEC_SETTING_GROUP) == group; }
    bool isFixedByModel() const { return spadec_setting_is_fixed_by_model(index_) != 0; }
    bool takesWords() const { return isA("choice") || isA("text"); }

    bool isChangedIn(const spadec_options *options) const {
        return textIn(options) != textIn(nullptr);
    }

    mxArray *valueIn(const spadec_options *options) const {
        if (takesWords()) {
            return fromText(textIn(options));
        }
        size_t count = 0;
        const size_t none = 0;
        call(spadec_options_get_numbers, options, name().c_str(), nullptr, none, &count);
        std::vector<double> values(count);
        call(spadec_options_get_numbers, options, name().c_str(), values.data(), count, &count);
        return isA("flag") ? mxCreateLogicalScalar(count == 1 && values[0] != 0)
                           : fromRows(count > 0 ? 1 : 0, count, values);
    }

    // An empty value is the default.
    void set(spadec_options *options, const mxArray *value) const {
        const std::string own = name();
        const std::string what = "`" + own + "`";
        if (value == nullptr || mxIsEmpty(value)) {
            call(spadec_options_set_text, options, own.c_str(), nullptr);
        } else if (mxIsChar(value) ? takesWords() || isA("bytes") : isA("choice")) {
            call(spadec_options_set_text, options, own.c_str(), text(value, what).c_str());
        } else {
            require(mxIsDouble(value), what + (isA("flag")   ? " must be true or false"
                                               : isA("text") ? " must be text"
                                                             : " must be numeric"));
            const Numbers given = numbers(value, what);
            call(spadec_options_set_numbers, options, own.c_str(), given.data, given.size());
        }
    }

    mxArray *describe() const {
        return Record()
            .add("name", fromText(settingName(name())))
            .add("group", fromText(fact(SPADEC_SETTING_GROUP)))
            .add("kind", fromText(fact(SPADEC_SETTING_KIND)))
            .add("choices", fromText(fact(SPADEC_SETTING_CHOICES)))
            .add("default", valueIn(nullptr))
            .add("defaultText", fromText(respelled(fact(SPADEC_SETTING_DEFAULT))))
            .add("help", fromText(respelled(fact(SPADEC_SETTING_HELP))))
            .add("fixedByModel", mxCreateLogicalScalar(isFixedByModel()))
            .get();
    }

private:
    bool isA(const char *kind) const { return fact(SPADEC_SETTING_KIND) == kind; }

    std::string fact(int32_t code) const {
        char buffer[SPADEC_TEXT_CAPACITY];
        call(spadec_setting_describe, index_, code, buffer, sizeof buffer);
        return buffer;
    }

    // A list of sizes can be of any length.
    std::string textIn(const spadec_options *options) const {
        std::vector<char> buffer(SPADEC_TEXT_CAPACITY);
        while (spadec_options_get_text(options, name().c_str(), buffer.data(), buffer.size(),
                                       nullptr) == SPADEC_ERROR_BUFFER_TOO_SMALL) {
            buffer.resize(4 * buffer.size());
        }
        return buffer.data();
    }

    size_t index_;
};

// A struct of those that are not at their defaults.
inline mxArray *changedSettings(const spadec_options *options) {
    Record record;
    for (size_t index = 0; index < spadec_setting_count(); ++index) {
        const Setting setting(index);
        if (setting.isChangedIn(options)) {
            record.add(settingName(setting.name()), setting.valueIn(options));
        }
    }
    return record.get();
}

// The struct of splitOptions.m: a function's own options, and pairs for the library.
class Options {
public:
    explicit Options(const mxArray *record)
        : record_(record), handle_(make<spadec_options>(spadec_options_new)) {
        const mxArray *pairs = own("settings");
        require(mxIsCell(pairs), "the settings must be a cell array");
        for (mwIndex at = 0; static_cast<size_t>(at) + 1 < mxGetNumberOfElements(pairs); at += 2) {
            given_.push_back(Setting::named(text(mxGetCell(pairs, at), "an option's name")));
            given_.back().set(get(), mxGetCell(pairs, at + 1));
        }
    }

    spadec_options *get() const { return handle_.get(); }
    const mxArray *own(const char *name) const { return field(record_, name); }
    bool skipsBadPatients() const { return text(own("OnError"), "OnError") == "skip"; }

    bool isOn(const char *flag) const {
        double value = 0;
        size_t count = 1;
        call(spadec_options_get_numbers, get(), flag, &value, count, &count);
        return value != 0;
    }

    // A setting that would have no effect is an error, so that none is lost in silence.
    template <typename Test> void refuse(Test isIdle, const char *reason) const {
        for (const Setting &setting : given_) {
            require(!isIdle(setting) || !setting.isChangedIn(get()),
                    "`" + setting.name() + "` " + reason);
        }
    }

    // Even at its default, which need not be the model's value.
    void refuseFixedByModel() const {
        for (const Setting &setting : given_) {
            require(!setting.isFixedByModel(),
                    "`" + setting.name() + "` is fixed by the model, so give it to spadec.fit");
        }
    }

    void refuseThoseForFiles() const {
        refuse([](const Setting &it) { return it.isIn("Files") || it.isIn("Tables"); },
               "is for files, and these patients are in memory; see spadec.read and spadec.scan");
    }

private:
    const mxArray *record_;
    Owned<spadec_options> handle_;
    std::vector<Setting> given_;
};

} // namespace gateway
