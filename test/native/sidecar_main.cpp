// Runs the suites over the sidecar transport. SENTINEL_TEST_SIDECAR names the assembled folder to test and to work
// beside, and SENTINEL_TEST_NODE one with the Node runtime, for sidecars that misbehave to a script.
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "sidecar_folder.h"

#ifdef _WIN32
#include <windows.h>
// After windows.h.
#include <tlhelp32.h>
constexpr const char* kExecutable = "sentinel-sidecar.exe";
#else
#include <csignal>
constexpr const char* kExecutable = "sentinel-sidecar";
#endif

namespace fs = std::filesystem;

namespace {

fs::path assembled(const std::string& variable = "SENTINEL_TEST_SIDECAR") {
#ifdef _WIN32
  const wchar_t* folder = _wgetenv(fs::path(variable).c_str());
#else
  const char* folder = std::getenv(variable.c_str());
#endif
  if (!folder) throw std::runtime_error(variable + " is not set: use npm run test:hosts");
  return folder;
}

/// A process that is running `executable`, or 0.
int find_process(const fs::path& executable) {
  int found = 0;
#ifdef _WIN32
  HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
  PROCESSENTRY32W entry{};
  entry.dwSize = sizeof entry;
  for (BOOL more = Process32FirstW(snapshot, &entry); more; more = Process32NextW(snapshot, &entry)) {
    HANDLE process = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, FALSE, entry.th32ProcessID);
    wchar_t image[MAX_PATH] = {};
    DWORD size = MAX_PATH;
    const int pid = static_cast<int>(entry.th32ProcessID);
    if (QueryFullProcessImageNameW(process, 0, image, &size) && executable == image && is_running(pid)) found = pid;
    CloseHandle(process);
  }
  CloseHandle(snapshot);
#else
  for (const auto& entry : fs::directory_iterator("/proc")) {
    std::error_code not_a_live_process;
    if (fs::read_symlink(entry.path() / "exe", not_a_live_process) == executable) {
      found = std::atoi(entry.path().filename().c_str());
    }
  }
#endif
  return found;
}

std::string test_name() { return testing::UnitTest::GetInstance()->current_test_info()->name(); }

}  // namespace

sentinel_options transport_options() {
  static const std::string folder = assembled().u8string();
  sentinel_options options = SENTINEL_OPTIONS_INIT;
  options.simulate = 1;
  options.sidecar_folder = folder.c_str();
  options.timeout_ms = 30000;
  return options;
}

SidecarFolder::SidecarFolder()
    : path(assembled().parent_path() / fs::u8path("試験 " + test_name())), utf8_path_(path.u8string()) {
  fs::remove_all(path);
  fs::copy(assembled(), path, fs::copy_options::recursive);
}

SidecarFolder::SidecarFolder(const std::string& script) : SidecarFolder() {
  scripted_ = true;
  const fs::path node = assembled("SENTINEL_TEST_NODE");
  fs::remove(executable());
  fs::create_hard_link(node / kExecutable, executable());
  fs::copy_file(node / "sidecar.cjs", path / "real.cjs");
  write("sidecar.cjs",
        "const fs = require('fs'), file = (name) => __dirname + '/' + name, real = () => require('./real.cjs');\n"
        "fs.appendFileSync(file('starts'), process.pid + '\\n');\n" +
            script);
}

sentinel_options SidecarFolder::options() const {
  sentinel_options options = transport_options();
  options.sidecar_folder = utf8_path_.c_str();
  return options;
}

fs::path SidecarFolder::executable() const { return path / kExecutable; }

void SidecarFolder::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(path / name, std::ios::binary) << bytes;
}

std::string SidecarFolder::read(const std::string& name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(path / name, std::ios::binary).rdbuf();
  return bytes.str();
}

size_t SidecarFolder::starts() const {
  const std::string lines = read("starts");
  return static_cast<size_t>(std::count(lines.begin(), lines.end(), '\n'));
}

int SidecarFolder::pid() const {
  wait_until([this] {
    std::istringstream lines(scripted_ ? read("starts") : std::to_string(find_process(executable())));
    for (int pid = 0; lines >> pid && pid != 0;) latest_ = pid;
    return latest_ != 0;
  });
  return latest_;
}

bool SidecarFolder::in_use() const { return find_process(executable()) != 0; }

#ifdef _WIN32
void set_variable(const char* name, const char* value) { SetEnvironmentVariableA(name, value); }

void kill_process(int pid) {
  HANDLE process = OpenProcess(PROCESS_TERMINATE, FALSE, static_cast<DWORD>(pid));
  TerminateProcess(process, 9);
  CloseHandle(process);
}

bool is_running(int pid) {
  HANDLE process = OpenProcess(SYNCHRONIZE, FALSE, static_cast<DWORD>(pid));
  const bool running = process && WaitForSingleObject(process, 0) == WAIT_TIMEOUT;
  if (process) CloseHandle(process);
  return running;
}
#else
void set_variable(const char* name, const char* value) { value ? setenv(name, value, 1) : unsetenv(name); }

void kill_process(int pid) { kill(pid, SIGKILL); }

bool is_running(int pid) { return kill(pid, 0) == 0; }
#endif

int main(int argc, char** argv) {
  // Players have no Node.
  set_variable("PATH", "");
  testing::InitGoogleTest(&argc, argv);
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  return RUN_ALL_TESTS();
}
