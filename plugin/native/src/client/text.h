#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace sentinel_bridge {

/// Far above any sound id, path or setting, and small enough that a request always fits a frame.
constexpr size_t kMaxTextBytes = 8192;

/// Copies a host's text, which may be NULL. It stops just past kMaxTextBytes, so a huge one is cheap to refuse.
std::string copy_text(const char* text);

bool is_utf8(std::string_view text);

/// Makes text from another process safe to hand to a host: what is not UTF-8, and each NUL, becomes '?'.
std::string to_utf8(std::string_view bytes);

/// As to_utf8, for text that goes into a message: control characters become spaces, so it stays one line of a log.
std::string to_one_line(std::string_view bytes);

/// Without a byte-order mark and the white space around it.
std::string trimmed(std::string_view text);

}  // namespace sentinel_bridge
