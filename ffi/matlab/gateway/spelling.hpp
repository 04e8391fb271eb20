// The library's names and messages in MATLAB's spelling.
#pragma once

#include <cctype>

#include "library.hpp"

namespace gateway {

// From snake_case.
inline std::string camelCase(const std::string &name, bool capital = false) {
    std::string result;
    for (const char letter : name) {
        if (letter != '_') {
            result += capital ? static_cast<char>(std::toupper(letter)) : letter;
        }
        capital = letter == '_';
    }
    return result;
}

inline std::string settingName(const std::string &name) { return camelCase(name, true); }

// "roi" becomes 'roi' and 20,40 becomes [20,40].
inline std::string respelledValue(const std::string &value) {
    if (value.size() >= 2 && value.front() == '"' && value.back() == '"') {
        return "'" + value.substr(1, value.size() - 2) + "'";
    }
    const bool isBare = value.find(',') == std::string::npos || value.front() == '[';
    return isBare ? value : "[" + value + "]";
}

// `window = "roi"` becomes 'Window', 'roi'. Backticks in the name of a file or a patient stay.
inline std::string respelled(std::string message) {
    for (size_t start = 0; (start = message.find('`', start)) != std::string::npos; ++start) {
        const size_t end = message.find('`', start + 1);
        if (end == std::string::npos) {
            break;
        }
        const std::string inside = message.substr(start + 1, end - start - 1);
        const size_t equals = inside.find(" = ");
        const std::string name = inside.substr(0, equals);
        size_t index = 0;
        if (spadec_setting_find(name.c_str(), &index, nullptr) == SPADEC_OK) {
            const std::string value =
                equals == std::string::npos ? "" : ", " + respelledValue(inside.substr(equals + 3));
            message.replace(start, end - start + 1, "'" + settingName(name) + "'" + value);
        }
    }
    return message;
}

} // namespace gateway
