// What the client needs from the system besides a child process.
#pragma once

#include <string>

namespace sentinel_bridge {

/// Called first on the worker thread, to keep the host's signals and the system's error dialogs away from it.
void prepare_worker_thread();

/// Keeps this library's code loaded for good, for a thread that has to outlive its client.
void pin_this_library();

/// The absolute form of `path`, or of the default sidecar folder if it is empty.
std::string resolve_sidecar_folder(const std::string& path);

}  // namespace sentinel_bridge
