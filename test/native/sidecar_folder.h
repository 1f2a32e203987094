// Sidecar folders for tests, and a look at their processes from outside.
#pragma once

#include <filesystem>
#include <string>

#include "harness.h"

/// A folder that is named after the test, with spaces and Japanese.
class SidecarFolder {
 public:
  /// With the sidecar under test.
  SidecarFolder();
  /// With Node and a script of the test's own. In `script`, `real()` runs the real bundle, `file(name)` is a path in
  /// the folder, and `fs` is loaded.
  explicit SidecarFolder(const std::string& script);

  sentinel_options options() const;
  std::filesystem::path executable() const;
  void write(const std::string& name, const std::string& bytes) const;
  std::string read(const std::string& name) const;

  /// How often the script has started.
  size_t starts() const;
  /// The process id of the latest run. Without a script, this must be asked while that run lives.
  int pid() const;
  /// Whether any process is running this folder's executable.
  bool in_use() const;

  const std::filesystem::path path;

 private:
  const std::string utf8_path_;
  bool scripted_ = false;
  mutable int latest_ = 0;
};

void set_variable(const char* name, const char* value);
void kill_process(int pid);
/// A zombie counts as running: reaping it is the library's job.
bool is_running(int pid);
