#include "process/platform.h"
#include "process/win32.h"

namespace sentinel_bridge {
namespace {

/// The longest path that Windows has, in UTF-16 units.
constexpr DWORD kMaxPath = 32768;

}  // namespace

void prepare_worker_thread() {
  // A damaged executable would otherwise open a message box and wait for a click.
  SetThreadErrorMode(SEM_FAILCRITICALERRORS | SEM_NOOPENFILEERRORBOX, nullptr);
}

void pin_this_library() {
  static const wchar_t inside = 0;
  HMODULE module = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &inside, &module);
}

std::string resolve_sidecar_folder(const std::string& path) {
  std::wstring full(kMaxPath, L'\0');
  if (path.empty()) {
    full.resize(GetModuleFileNameW(nullptr, full.data(), kMaxPath));
    return narrow(full.substr(0, full.rfind(L'\\'))) + "\\sentinel-sidecar";
  }
  const DWORD length = GetFullPathNameW(widen(path).c_str(), kMaxPath, full.data(), nullptr);
  return length == 0 || length >= kMaxPath ? path : narrow(full.substr(0, length));
}

}  // namespace sentinel_bridge
