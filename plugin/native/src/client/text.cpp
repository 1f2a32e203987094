#include "client/text.h"

#include <cstdint>

namespace sentinel_bridge {
namespace {

/// The length of the well-formed UTF-8 sequence that `text` starts with, or 0.
size_t sequence_length(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return lead == 0 ? 0 : 1;
  const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  uint32_t point = lead & (0xFFU >> (length + 1));
  for (size_t index = 1; index < length; ++index) {
    const auto next = static_cast<uint8_t>(text[index]);
    if ((next & 0xC0) != 0x80) return 0;
    point = point << 6 | (next & 0x3FU);
  }
  const bool overlong = point < (length == 4 ? 0x10000U : length == 3 ? 0x800U : 0x80U);
  const bool surrogate = point >= 0xD800 && point <= 0xDFFF;
  return overlong || surrogate || point > 0x10FFFF ? 0 : length;
}

}  // namespace

std::string copy_text(const char* text) {
  size_t length = 0;
  while (text && length <= kMaxTextBytes && text[length] != '\0') ++length;
  return length == 0 ? std::string() : std::string(text, length);
}

bool is_utf8(std::string_view text) { return to_utf8(text) == text; }

std::string to_utf8(std::string_view bytes) {
  std::string text(bytes);
  for (size_t index = 0; index < text.size();) {
    const size_t length = sequence_length(bytes.substr(index));
    if (length == 0) text[index] = '?';
    index += length == 0 ? 1 : length;
  }
  return text;
}

std::string to_one_line(std::string_view bytes) {
  std::string text = to_utf8(bytes);
  for (char& character : text) {
    if (static_cast<uint8_t>(character) < 0x20 || character == 0x7F) character = ' ';
  }
  return trimmed(text);
}

std::string trimmed(std::string_view text) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  constexpr std::string_view kSpace = " \t\r\n";
  if (text.substr(0, kMark.size()) == kMark) text.remove_prefix(kMark.size());
  const size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return std::string(text.substr(first, text.find_last_not_of(kSpace) + 1 - first));
}

}  // namespace sentinel_bridge
