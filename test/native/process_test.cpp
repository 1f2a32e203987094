// What the library must not do to the process that hosts it.
#include <fstream>

#include "sidecar_folder.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <fcntl.h>
#include <unistd.h>

#include <csignal>

#include "process/socket_posix.h"
#endif
#ifdef __linux__
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#endif

namespace {

namespace fs = std::filesystem;

constexpr const char* kFrozen = "for (;;);";

void die_at_once() {
#ifdef _WIN32
  TerminateProcess(GetCurrentProcess(), 9);
#else
  raise(SIGKILL);
#endif
}

}  // namespace

TEST(Host, CanCancelAndDestroyWhileTheSidecarIsFrozen) {
  const SidecarFolder folder(kFrozen);
  sentinel_options options = folder.options();
  options.watchdog_ms = kNeverMs;
  {
    Client client(options);
    folder.pid();
    // More than its input can hold.
    const std::string id(8000, 'x');
    for (int count = 0; count < 200; ++count) client.ask(id.c_str(), id.c_str());
    sentinel_check_cancel(client.handle, 200);
    EXPECT_EQ(outcome(client.end_of(200)), "CANCELLED");
  }
  wait_until([&] { return !is_running(folder.pid()); });
}

TEST(HostDeathTest, LeavesNoSidecarBehindWhenKilledInMidCheck) {
  const SidecarFolder folder;
  EXPECT_DEATH(
      {
        Client client(folder.options());
        client.hang();
        folder.pid();
        die_at_once();
      },
      "");
  wait_until([&] { return !folder.in_use(); });
}

#ifndef __APPLE__
TEST(HostDeathTest, LeavesNoFrozenSidecarBehindWhenKilled) {
  const SidecarFolder folder(kFrozen);
  EXPECT_DEATH(
      {
        Client client(folder.options());
        folder.pid();
        die_at_once();
      },
      "");
  wait_until([&] { return !folder.in_use(); });
}
#endif

TEST(Host, PassesOnItsEnvironmentWithoutWhatInjectsCode) {
  const SidecarFolder folder("fs.writeFileSync(file('env'), JSON.stringify([process.env, process.execArgv])); real();");
  const auto variables = {"NODE_OPTIONS", "LD_PRELOAD", "SENTINEL_TEST_KEPT"};
  for (const char* name : variables) set_variable(name, "--require=evil");
  Client client(folder.options());
  for (const char* name : variables) set_variable(name, nullptr);
  ASSERT_EQ(outcome(client.check()), "OK");
  const std::string seen = folder.read("env");
  EXPECT_MENTIONS(seen, "\"SENTINEL_TEST_KEPT\":\"--require=evil\"");
  EXPECT_EQ(seen.find("evil"), seen.rfind("evil"));
  EXPECT_MENTIONS(seen, "--disable-sigusr1");
}

#ifdef _WIN32

TEST(Host, KeepsItsInheritableHandlesToItself) {
  const SidecarFolder folder;
  SECURITY_ATTRIBUTES inheritable{sizeof inheritable, nullptr, TRUE};
  const std::wstring save = (folder.path / "save").wstring();
  HANDLE file = CreateFileW(save.c_str(), GENERIC_WRITE, 0, &inheritable, CREATE_ALWAYS, 0, nullptr);
  Client client(folder.options());
  ASSERT_EQ(outcome(client.check()), "OK");
  CloseHandle(file);
  EXPECT_TRUE(DeleteFileW(save.c_str()));
}

#else

TEST(Host, GetsTheSidecarsRunBitRepaired) {
  const SidecarFolder folder;
  fs::permissions(folder.executable(), static_cast<fs::perms>(0644));
  EXPECT_EQ(outcome(Client(folder.options()).check()), "OK");
  EXPECT_EQ(fs::status(folder.executable()).permissions(), static_cast<fs::perms>(0755));
}

TEST(Host, GetsNoSigpipeFromASidecarThatHasGone) {
  static volatile sig_atomic_t signals = 0;
  const auto previous = signal(SIGPIPE, [](int) { signals = 1; });
  // On this thread, because the worker blocks signals and would hide one.
  auto [ours, theirs] = sentinel_bridge::Socket::make_pair();
  theirs.close();
  const uint8_t byte = 0;
  EXPECT_EQ(ours.write(&byte, 1), 1U);
  signal(SIGPIPE, previous);
  EXPECT_EQ(signals, 0);
}

TEST(Host, MayReapItsOwnChildren) {
  const SidecarFolder folder;
  const auto previous = signal(SIGCHLD, SIG_IGN);
  {
    Client client(folder.options());
    const sentinel_request_id id = client.hang();
    kill_process(folder.pid());
    EXPECT_EQ(outcome(client.end_of(id)), "SIDECAR_UNAVAILABLE");
    EXPECT_EQ(outcome(client.devices()), "OK");
  }
  signal(SIGCHLD, previous);
}

TEST(HostDeathTest, MayHaveClosedItsStdio) {
  EXPECT_EXIT(
      {
        for (int descriptor : {0, 1, 2}) close(descriptor);
        Client client;
        const bool works = client.check()->error == SENTINEL_OK;
        _exit(works && fcntl(0, F_GETFD) + fcntl(1, F_GETFD) + fcntl(2, F_GETFD) == -3 ? 0 : 1);
      },
      testing::ExitedWithCode(0), "");
}

#endif
#ifdef __linux__

namespace {

size_t entries(const std::string& folder) {
  return static_cast<size_t>(std::distance(fs::directory_iterator(folder), fs::directory_iterator()));
}

}  // namespace

TEST(HostDeathTest, LeavesNoStoppedSidecarBehindWhenKilled) {
  const SidecarFolder folder;
  EXPECT_DEATH(
      {
        Client client(folder.options());
        client.check();
        kill(folder.pid(), SIGSTOP);
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        die_at_once();
      },
      "");
  wait_until([&] { return !folder.in_use(); });
}

TEST(Host, IsNotHeldUpByASidecarThatCannotBeReaped) {
  const SidecarFolder folder;
  auto client = std::make_unique<Client>(folder.options());
  const sentinel_request_id id = client->hang();
  const int held = folder.pid();
  // A process that is being traced is not its parent's to reap, just as one that is stuck in a driver is not.
  const pid_t tracer = fork();
  if (tracer == 0) {
    if (ptrace(PTRACE_SEIZE, held, nullptr, nullptr) != 0) _exit(1);
    raise(SIGSTOP);
    _exit(0);
  }
  int status = 0;
  waitpid(tracer, &status, WUNTRACED);
  if (!WIFSTOPPED(status) && !std::getenv("CI")) GTEST_SKIP() << "this user may not trace a process";
  kill_process(held);
  EXPECT_EQ(outcome(client->end_of(id)), "SIDECAR_UNAVAILABLE");
  EXPECT_EQ(outcome(client->devices()), "OK");
  const size_t threads = entries("/proc/self/task");
  client.reset();
  EXPECT_TRUE(is_running(held));
  kill_process(tracer);
  waitpid(tracer, nullptr, 0);
  wait_until([&] { return !is_running(held) && entries("/proc/self/task") < threads; });
}

TEST(Host, KeepsItsDescriptorsToItself) {
  const SidecarFolder folder;
  const int save = open((folder.path / "save").c_str(), O_CREAT | O_WRONLY, 0600);
  Client client(folder.options());
  ASSERT_EQ(outcome(client.check()), "OK");
  for (const auto& entry : fs::directory_iterator("/proc/" + std::to_string(folder.pid()) + "/fd")) {
    std::error_code closed_meanwhile;
    EXPECT_NE(fs::read_symlink(entry, closed_meanwhile).filename(), "save");
  }
  close(save);
}

TEST(Host, IsLeftWithNoDescriptorThreadOrZombie) {
  const SidecarFolder folder;
  const auto use = [&] {
    Client client(folder.options());
    const sentinel_request_id id = client.hang();
    const int first = folder.pid();
    kill_process(first);
    client.end_of(id);
    client.devices();
    wait_until([&] { return !is_running(first) && folder.pid() != first; });
  };
  // A sanitizer starts a thread of its own along with the first one.
  use();
  const size_t descriptors = entries("/proc/self/fd");
  const size_t threads = entries("/proc/self/task");
  for (int count = 0; count < 3; ++count) use();
  wait_until([&] {
    return entries("/proc/self/fd") <= descriptors && entries("/proc/self/task") <= threads &&
           !is_running(folder.pid());
  });
}

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
TEST(HostDeathTest, MakesNoSystemCallInAnEmptyPoll) {
  // The kernel kills the process if this thread makes any call but the one that exits.
  sock_filter only_exit[] = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
                             BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_exit_group, 0, 1),
                             BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
                             BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS)};
  const sock_fprog program{4, only_exit};
  EXPECT_EXIT(
      {
        Client client;
        client.check();
        prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
        int failures = prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0;
        for (int count = 0; count < 100000; ++count) failures |= sentinel_event_poll(client.handle) != nullptr;
        syscall(SYS_exit_group, failures);
      },
      testing::ExitedWithCode(0), "");
}
#endif

#endif
