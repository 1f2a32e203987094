// Sidecar folders for tests, and a look at their processes from outside.
#pragma once

#include <filesystem>
#include <string>

#include "harness.h"

/// A folder with the real runtime and a script of the test's own, named after the test, with spaces and Japanese.
/// In `script`, `real()` runs the real bundle, `file(name)` is a path in the folder, and `fs` is loaded.
class SidecarFolder {
 public:
  explicit SidecarFolder(const std::string& script = "real();");

  sentinel_options options() const;
  std::filesystem::path executable() const;
  void write(const std::string& name, const std::string& bytes) const;
  std::string read(const std::string& name) const;

  /// How often the script has started, and the process id of its latest run.
  size_t starts() const;
  int pid() const;

  const std::filesystem::path path;

 private:
  const std::string utf8_path_;
};

void set_variable(const char* name, const char* value);
void kill_process(int pid);
/// A zombie counts as running if `own_child`: reaping it is then the library's job.
bool is_running(int pid, bool own_child = true);
