#pragma once

#include <algorithm>
#include <optional>

#include "client/types.h"

namespace sentinel_bridge {

/// Tells a hung service from a slow dongle. It only keeps time: the session sends the pings.
/// An idle service is not pinged, so an idle client never wakes.
class Watchdog {
 public:
  Watchdog(Milliseconds patience, Clock::time_point now)
      : patience_(patience), heard_at_(now), progress_at_(now), answer_due_(now + kStartFactor * patience) {}

  /// A frame came, so the service's event loop is turning.
  void heard(Clock::time_point now) {
    heard_at_ = now;
    answer_due_.reset();
  }

  /// A request went out that the service may spend `timeout` on once it is its turn.
  void asked(Clock::time_point now, Milliseconds timeout) {
    if (!longest_timeout_) heard_at_ = progress_at_ = now;
    longest_timeout_ = std::max(longest_timeout_.value_or(timeout), timeout);
  }

  void request_ended(Clock::time_point now) { progress_at_ = now; }

  /// Nothing is pending, and the service has been heard since. A cancellation alone does not show that it lives.
  void idle() { longest_timeout_.reset(); }

  /// Whether to send a ping now. The time for its answer runs from here, so a host that was itself stopped in a
  /// debugger, or suspended, does not blame the service.
  bool take_ping(Clock::time_point now) {
    if (now < ping_due()) return false;
    if (now > ping_due() + patience_) progress_at_ = now;
    answer_due_ = now + patience_;
    return true;
  }

  bool hung(Clock::time_point now) const { return now >= std::min(answer_due_.value_or(kNever), progress_due()); }

  /// When one of the two questions above can next turn true.
  Clock::time_point next_look() const { return std::min({ping_due(), answer_due_.value_or(kNever), progress_due()}); }

 private:
  /// A first start can wait on a slow disk and a virus scan.
  static constexpr int kStartFactor = 5;
  static constexpr Clock::time_point kNever = Clock::time_point::max();

  Clock::time_point ping_due() const { return longest_timeout_ && !answer_due_ ? heard_at_ + patience_ / 4 : kNever; }

  /// A service can answer pings and still be stuck, in a USB scan for one. Then no request ends.
  Clock::time_point progress_due() const {
    return longest_timeout_ ? progress_at_ + *longest_timeout_ + kStartFactor * patience_ : kNever;
  }

  const Milliseconds patience_;
  Clock::time_point heard_at_;
  Clock::time_point progress_at_;
  std::optional<Clock::time_point> answer_due_;
  /// Set while requests are pending.
  std::optional<Milliseconds> longest_timeout_;
};

}  // namespace sentinel_bridge
