#include "protocol/frame_reader.h"

namespace sentinel_bridge {
namespace {

constexpr size_t kPrefixBytes = 4;
constexpr size_t kMaxFrameBytes = 64 * 1024;
/// The prefix, the root offset and the file identifier.
constexpr size_t kHeaderBytes = 12;

}  // namespace

void FrameReader::push(const Bytes& bytes) {
  stream_.erase(stream_.begin(), stream_.begin() + static_cast<std::ptrdiff_t>(consumed_));
  consumed_ = 0;
  if (!corruption_) stream_.insert(stream_.end(), bytes.begin(), bytes.end());
}

const protocol::Frame* FrameReader::next() {
  const size_t available = stream_.size() - consumed_;
  if (corruption_ || available < kPrefixBytes) return nullptr;
  const uint8_t* start = stream_.data() + consumed_;
  size_t size = 0;
  for (size_t index = kPrefixBytes; index-- > 0;) size = size << 8 | start[index];
  if (size > kMaxFrameBytes) {
    corruption_ = "text, or a frame over the limit of 65536 bytes";
    return nullptr;
  }
  size += kPrefixBytes;
  if (available < size) return nullptr;

  frame_.assign(start, start + size);
  consumed_ += size;
  flatbuffers::Verifier verifier(frame_.data(), size);
  if (size < kHeaderBytes || !protocol::VerifySizePrefixedFrameBuffer(verifier)) {
    corruption_ = "a corrupt frame";
    return nullptr;
  }
  return protocol::GetSizePrefixedFrame(frame_.data());
}

}  // namespace sentinel_bridge
