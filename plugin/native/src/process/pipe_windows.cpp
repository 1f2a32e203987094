#include "process/pipe_windows.h"

namespace sentinel_bridge {
namespace {

constexpr DWORD kPipeBufferBytes = 64 * 1024;

}  // namespace

Handle Pipe::open(Direction direction) {
  const bool to_child = direction == Direction::kToChild;
  const std::wstring name = L"\\\\.\\pipe\\sentinel-bridge-" + std::to_wstring(GetCurrentProcessId()) + L"-" +
                            std::to_wstring(reinterpret_cast<uintptr_t>(this)) + L"-" +
                            std::to_wstring(Clock::now().time_since_epoch().count());
  // With one instance, which must be the first, another program can at worst make this fail. It cannot listen in.
  const DWORD mode =
      (to_child ? PIPE_ACCESS_OUTBOUND : PIPE_ACCESS_INBOUND) | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE;
  pipe_ = own(CreateNamedPipeW(name.c_str(), mode, PIPE_TYPE_BYTE | PIPE_REJECT_REMOTE_CLIENTS, 1, kPipeBufferBytes,
                               kPipeBufferBytes, 0, nullptr));
  broken_ = false;
  SECURITY_ATTRIBUTES inheritable{sizeof inheritable, nullptr, TRUE};
  // Node reads and sets the mode of its stdio, which takes the rights to attributes.
  const DWORD rights = to_child ? GENERIC_READ | FILE_WRITE_ATTRIBUTES : GENERIC_WRITE | FILE_READ_ATTRIBUTES;
  return own(CreateFileW(name.c_str(), rights, 0, &inheritable, OPEN_EXISTING, 0, nullptr));
}

bool Pipe::read(Bytes& bytes, size_t limit) {
  DWORD count = 0;
  if (!pipe_ || !finished(count)) return true;
  bytes.insert(bytes.end(), buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(count));
  buffer_.resize(limit);
  if (!broken_) started(ReadFile(pipe_.get(), buffer_.data(), static_cast<DWORD>(limit), nullptr, &operation_));
  return !broken_;
}

void Pipe::write(Bytes& bytes) {
  DWORD count = 0;
  if (!pipe_ || !finished(count) || bytes.empty()) return;
  buffer_.swap(bytes);
  bytes.clear();
  if (!broken_)
    started(WriteFile(pipe_.get(), buffer_.data(), static_cast<DWORD>(buffer_.size()), nullptr, &operation_));
}

void Pipe::close() {
  if (pending_) {
    // The buffer is the system's until the operation has ended.
    DWORD count = 0;
    CancelIoEx(pipe_.get(), &operation_);
    GetOverlappedResult(pipe_.get(), &operation_, &count, TRUE);
    pending_ = false;
  }
  pipe_.reset();
  ResetEvent(event_.get());
}

bool Pipe::finished(DWORD& count) {
  if (pending_ && !GetOverlappedResult(pipe_.get(), &operation_, &count, FALSE)) {
    if (GetLastError() == ERROR_IO_INCOMPLETE) return false;
    broken_ = true;
    count = 0;
  }
  pending_ = false;
  ResetEvent(event_.get());
  operation_ = {};
  operation_.hEvent = event_.get();
  return true;
}

void Pipe::started(BOOL result) {
  // An operation that ends at once signals the event too, so both cases are collected by `finished`.
  pending_ = result || GetLastError() == ERROR_IO_PENDING;
  broken_ = !pending_;
}

}  // namespace sentinel_bridge
