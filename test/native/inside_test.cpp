// Parts whose edge cases are hard to reach through the C API.
#include <gtest/gtest.h>

#include "client/ledger.h"
#include "client/text.h"
#include "client/watchdog.h"
#include "frames.h"
#include "protocol/frame_reader.h"

using namespace sentinel_bridge;

TEST(FrameReader, GivesTheSameFramesHoweverTheStreamIsCut) {
  const std::string stream = check_result(1) + pong(2) + check_result(3);
  for (size_t piece = 1; piece <= stream.size(); ++piece) {
    FrameReader reader;
    std::vector<uint32_t> ids;
    for (size_t offset = 0; offset < stream.size(); offset += piece) {
      const std::string bytes = stream.substr(offset, piece);
      reader.push({bytes.begin(), bytes.end()});
      while (const protocol::Frame* next = reader.next()) ids.push_back(next->id());
    }
    ASSERT_EQ(ids, (std::vector<uint32_t>{1, 2, 3})) << piece;
  }
}

TEST(FrameReader, RefusesAnOversizedFrameOnItsPrefixAlone) {
  for (const uint8_t over : {uint8_t{0}, uint8_t{1}}) {
    FrameReader reader;
    reader.push({over, 0, 1, 0});
    EXPECT_EQ(reader.next(), nullptr);
    EXPECT_EQ(reader.corruption() != nullptr, over == 1);
  }
}

TEST(Text, IsUtf8OnlyIfWellFormed) {
  for (const char* good : {"", "a", "é", "あ", "\xF0\x9F\x8E\xAE", "\xF4\x8F\xBF\xBF"})
    EXPECT_TRUE(is_utf8(good)) << good;
  for (const char* bad : {"\x80", "\xC0\xAF", "\xE0\x80\xAF", "\xE3\x81", "\xED\xA0\x80", "\xF4\x90\x80\x80"}) {
    EXPECT_FALSE(is_utf8(bad)) << bad;
  }
}

TEST(Ledger, ReportsADongleThatLeftDuringARestart) {
  Mailbox mailbox;
  Ledger ledger(mailbox);
  const Device stays{"a", "1", "", 0, 0};
  for (const Device& device : {stays, Device{"b", "2", "", 0, 0}, stays}) ledger.attached(device);
  ledger.keep_only({stays});
  std::string told;
  while (const EventPtr event = mailbox.poll()) {
    told.append(event->type == SENTINEL_EVENT_ATTACHED ? "+" : "-").append(event->devices[0]->path);
  }
  EXPECT_EQ(told, "+a+b-b");
}

TEST(Watchdog, DoesNotBlameTheServiceForAHostThatWasSuspended) {
  const Clock::time_point start;
  Watchdog watchdog(Milliseconds(3000), start);
  watchdog.heard(start);
  EXPECT_EQ(watchdog.next_look(), Clock::time_point::max());
  watchdog.asked(start, Milliseconds(5000));
  const auto resumed = start + std::chrono::hours(1);
  EXPECT_TRUE(watchdog.take_ping(resumed));
  EXPECT_FALSE(watchdog.hung(resumed + Milliseconds(2999)));
  EXPECT_TRUE(watchdog.hung(resumed + Milliseconds(3000)));
}
