#include "process/sidecar_transport.h"

#include <algorithm>
#include <utility>

#include "build_settings.h"
#include "client/text.h"

namespace sentinel_bridge {
namespace {

constexpr size_t kStderrTailBytes = 1024;

/// Ignores case, as Windows does for environment variables.
bool starts_with(std::string_view text, std::string_view capitals) {
  return text.size() >= capitals.size() &&
         std::equal(capitals.begin(), capitals.end(), text.begin(), [](char capital, char actual) {
           return capital == (actual >= 'a' && actual <= 'z' ? actual - 'a' + 'A' : actual);
         });
}

}  // namespace

SidecarTransport::SidecarTransport(const std::string& folder, char separator, const char* suffix)
    : executable_(folder + separator + "sentinel-sidecar" + suffix), bundle_(folder + separator + "sidecar.cjs") {}

std::string SidecarTransport::name() const { return "The sidecar at " + to_one_line(executable_); }

const char* SidecarTransport::remedy() const {
  return known_remedy_ ? known_remedy_ : "Reinstall the game, and check that no antivirus blocks that file.";
}

bool SidecarTransport::passes_on(std::string_view entry) {
  // NODE_OPTIONS would run foreign code in the sidecar, and an overlay preloaded into the game has no place there.
  return !starts_with(entry, "NODE_") && !starts_with(entry, "LD_PRELOAD=") &&
         !starts_with(entry, "DYLD_INSERT_LIBRARIES=");
}

std::vector<std::string> SidecarTransport::command() const { return {executable_, SENTINEL_RUNTIME_FLAGS, bundle_}; }

void SidecarTransport::note_stderr(const Bytes& bytes) {
  stderr_tail_.append(bytes.begin(), bytes.end());
  if (stderr_tail_.size() > kStderrTailBytes) stderr_tail_.erase(0, stderr_tail_.size() - kStderrTailBytes);
}

std::string SidecarTransport::ending(const std::string& status) {
  const std::string tail = to_one_line(std::exchange(stderr_tail_, {}));
  return (status.empty() ? "" : " It ended with " + status + ".") +
         (tail.empty() ? "" : " The end of its stderr: [" + tail + "].");
}

}  // namespace sentinel_bridge
