// Feeds arbitrary bytes, in pieces, to a session: the frame reader and everything that reads what it lets through.
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <set>

#include "client/text.h"
#include "protocol/session.h"

using namespace sentinel_bridge;

namespace {

class Nowhere final : public Transport {
  std::string name() const override { return {}; }
  const char* remedy() const override { return ""; }
  std::optional<Fault> open() override { return {}; }
  void send(const uint8_t* /*frame*/, size_t /*size*/) override {}
  bool wait(Milliseconds /*timeout*/, Bytes& /*received*/) override { return true; }
  void wake() override {}
  std::string close(Milliseconds /*grace*/) override { return {}; }
};

void require(bool condition) {
  if (!condition) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const Settings settings;
  Nowhere transport;
  Mailbox mailbox;
  Ledger ledger(mailbox);
  // Requests 1 to 4 are one of each type.
  for (int32_t type = SENTINEL_EVENT_CHECK; type <= SENTINEL_EVENT_SIMULATOR; ++type) {
    Request request;
    request.type = type;
    mailbox.submit(request);
  }
  for (Request& request : mailbox.collect().requests) ledger.accept(std::move(request));

  Session session(settings, transport, ledger);
  const size_t piece = 1 + size % 97;
  for (size_t offset = 0; offset < size; offset += piece) {
    if (session.advance({data + offset, data + std::min(size, offset + piece)})) break;
  }
  ledger.fail_all({SENTINEL_ERROR_CANCELLED, ""});

  std::multiset<sentinel_request_id> ended;
  while (const EventPtr event = mailbox.poll()) {
    if (event->request_id != 0) ended.insert(event->request_id);
    require(is_utf8(event->message));
    require((event->check != nullptr) == (event->type == SENTINEL_EVENT_CHECK && event->error == SENTINEL_OK));
    if (event->check) require(is_utf8(event->check->json) && std::strlen(event->check->sig_b64) > 0);
    for (uint32_t index = 0; index < event->device_count; ++index) require(is_utf8(event->devices[index]->path));
    for (uint32_t index = 0; index < event->finding_count; ++index) require(is_utf8(event->findings[index]->fix));
  }
  require(ended == std::multiset<sentinel_request_id>{1, 2, 3, 4});
  return 0;
}
