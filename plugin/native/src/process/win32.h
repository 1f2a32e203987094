// Small wrappers over the Win32 API. The library is UTF-8 inside, and uses only the wide calls.
#pragma once

#include <windows.h>

#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace sentinel_bridge {

struct HandleCloser {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, HandleCloser>;

/// Owns what a Win32 call returned, or throws std::system_error if that call failed.
inline Handle own(HANDLE handle) {
  if (handle && handle != INVALID_HANDLE_VALUE) return Handle(handle);
  throw std::system_error(static_cast<int>(GetLastError()), std::system_category());
}

inline std::wstring widen(std::string_view text) {
  std::wstring wide(text.size(), L'\0');
  const int size = static_cast<int>(text.size());
  wide.resize(static_cast<size_t>(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size)));
  return wide;
}

inline std::string narrow(std::wstring_view wide) {
  std::string text(3 * wide.size(), '\0');
  const int size = static_cast<int>(wide.size());
  text.resize(
      static_cast<size_t>(WideCharToMultiByte(CP_UTF8, 0, wide.data(), size, text.data(), 3 * size, nullptr, nullptr)));
  return text;
}

}  // namespace sentinel_bridge
