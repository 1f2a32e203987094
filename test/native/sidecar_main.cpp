// Runs the suites over the sidecar transport. SENTINEL_TEST_SIDECAR names an assembled folder to work beside.
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "sidecar_folder.h"

#ifdef _WIN32
#include <windows.h>
constexpr const char* kExecutable = "sentinel-sidecar.exe";
#else
#include <csignal>
constexpr const char* kExecutable = "sentinel-sidecar";
#endif

namespace fs = std::filesystem;

namespace {

fs::path assembled() {
#ifdef _WIN32
  const wchar_t* folder = _wgetenv(L"SENTINEL_TEST_SIDECAR");
#else
  const char* folder = std::getenv("SENTINEL_TEST_SIDECAR");
#endif
  if (!folder) throw std::runtime_error("SENTINEL_TEST_SIDECAR is not set: use npm run test:hosts");
  return folder;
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

SidecarFolder::SidecarFolder(const std::string& script)
    : path(assembled().parent_path() / fs::u8path("試験 " + test_name())), utf8_path_(path.u8string()) {
  fs::remove_all(path);
  fs::create_directories(path);
  fs::create_hard_link(assembled() / kExecutable, executable());
  fs::copy_file(assembled() / "sidecar.cjs", path / "real.cjs");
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
  wait_until([this] { return starts() > 0; });
  std::istringstream lines(read("starts"));
  int last = 0;
  for (int pid = 0; lines >> pid;) last = pid;
  return last;
}

#ifdef _WIN32
void set_variable(const char* name, const char* value) { SetEnvironmentVariableA(name, value); }

void kill_process(int pid) {
  HANDLE process = OpenProcess(PROCESS_TERMINATE, FALSE, static_cast<DWORD>(pid));
  TerminateProcess(process, 9);
  CloseHandle(process);
}

bool is_running(int pid, bool /*own_child*/) {
  HANDLE process = OpenProcess(SYNCHRONIZE, FALSE, static_cast<DWORD>(pid));
  const bool running = process && WaitForSingleObject(process, 0) == WAIT_TIMEOUT;
  if (process) CloseHandle(process);
  return running;
}
#else
void set_variable(const char* name, const char* value) { value ? setenv(name, value, 1) : unsetenv(name); }

void kill_process(int pid) { kill(pid, SIGKILL); }

bool is_running(int pid, bool own_child) {
  std::string stat;
  std::getline(std::ifstream("/proc/" + std::to_string(pid) + "/stat"), stat);
  return kill(pid, 0) == 0 && (own_child || stat.find(") Z ") == std::string::npos);
}
#endif

int main(int argc, char** argv) {
  // Players have no Node.
  set_variable("PATH", "");
  testing::InitGoogleTest(&argc, argv);
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  return RUN_ALL_TESTS();
}
