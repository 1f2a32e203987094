#include "process/socket_posix.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

namespace sentinel_bridge {
namespace {

#ifdef __APPLE__
constexpr int kSocketType = SOCK_STREAM;
constexpr int kSendFlags = 0;
#else
constexpr int kSocketType = SOCK_STREAM | SOCK_CLOEXEC;
constexpr int kSendFlags = MSG_NOSIGNAL;
#endif

int checked(int result) {
  if (result < 0) throw std::system_error(errno, std::generic_category());
  return result;
}

bool would_block() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

Socket& Socket::operator=(Socket&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  other.close();
  return *this;
}

std::pair<Socket, Socket> Socket::make_pair() {
  std::array<int, 2> ends{};
  checked(socketpair(AF_UNIX, kSocketType, 0, ends.data()));
  std::pair<Socket, Socket> pair{Socket(ends[0]), Socket(ends[1])};
  pair.first.prepare();
  pair.second.prepare();
  // Only the first end is ours alone. The second may become a child's stdio, which expects to block.
  checked(fcntl(pair.first.descriptor_, F_SETFL, O_NONBLOCK));
  return pair;
}

void Socket::prepare() {
  // In a host that has closed its stdio a new descriptor is 0, 1 or 2, and the host's own output would go into it.
  if (descriptor_ <= STDERR_FILENO) *this = Socket(checked(fcntl(descriptor_, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)));
#ifdef __APPLE__
  const int on = 1;
  checked(fcntl(descriptor_, F_SETFD, FD_CLOEXEC));
  checked(setsockopt(descriptor_, SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on));
#endif
}

bool Socket::read(Bytes& bytes, size_t limit) const {
  const size_t before = bytes.size();
  bytes.resize(before + limit);
  const ssize_t count = recv(descriptor_, bytes.data() + before, limit, MSG_DONTWAIT);
  const bool open = count > 0 || (count < 0 && would_block());
  bytes.resize(before + (count > 0 ? static_cast<size_t>(count) : 0));
  return open;
}

size_t Socket::write(const uint8_t* bytes, size_t size) const {
  const ssize_t count = send(descriptor_, bytes, size, kSendFlags);
  if (count >= 0) return static_cast<size_t>(count);
  return would_block() ? 0 : size;
}

void Socket::hang_up() {
  if (descriptor_ >= 0) shutdown(descriptor_, SHUT_RDWR);
  close();
}

void Socket::signal_hang_up([[maybe_unused]] int process) const {
#ifdef __linux__
  if (fcntl(descriptor_, F_SETSIG, SIGKILL) == 0 && fcntl(descriptor_, F_SETOWN, process) == 0) {
    fcntl(descriptor_, F_SETFL, O_ASYNC | O_NONBLOCK);
  }
#endif
}

void Socket::close() {
  if (descriptor_ >= 0) ::close(std::exchange(descriptor_, -1));
}

}  // namespace sentinel_bridge
