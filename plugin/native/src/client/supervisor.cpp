#include "client/supervisor.h"

#include <algorithm>
#include <exception>
#include <thread>

#include "client/text.h"

namespace sentinel_bridge {
namespace {

/// The pauses between starts are 50, 100, 200 and 400 ms.
constexpr int kMaxFailuresInARow = 5;
constexpr Milliseconds kFirstBackOff{50};
/// For a process whose output has ended to finish exiting, so that the message has its exit code.
constexpr Milliseconds kExitGrace{100};
/// For a sidecar in mid-check to finish the report that it is writing. An idle one has nothing to finish.
constexpr Milliseconds kStopGrace{50};
constexpr Milliseconds kReapEvery{10};
constexpr Milliseconds kLongestWait = std::chrono::hours(1);

Milliseconds until(Clock::time_point moment) {
  const Clock::time_point now = Clock::now();
  return std::chrono::ceil<Milliseconds>(std::clamp<Clock::time_point>(moment, now, now + kLongestWait) - now);
}

}  // namespace

void Supervisor::run(const std::atomic<bool>& stopping) noexcept {
  // Out of memory, even reporting a failure can throw. Then the loop pauses and tries again: the host must live.
  const auto survive = [](auto action) {
    try {
      action();
    } catch (const std::exception&) {
      std::this_thread::sleep_for(kFirstBackOff);
    }
  };
  survive([&] {
    if (!settings_.problem.empty()) given_up_ = Failure{SENTINEL_ERROR_INVALID_ARGUMENT, settings_.problem};
  });
  while (!stopping) {
    survive([&] {
      try {
        step();
      } catch (const std::exception& error) {
        fail({SENTINEL_ERROR_SIDECAR_UNAVAILABLE, "ran out of resources (" + to_one_line(error.what()) + ")"}, {});
      }
    });
  }
  survive([&] { transport_.close(ledger_.pending().empty() ? Milliseconds(0) : kStopGrace); });
  while (!transport_.reap()) std::this_thread::sleep_for(Milliseconds(1));
}

void Supervisor::step() {
  collect();
  if (!session_ && !given_up_ && Clock::now() >= start_at_) return start();

  received_.clear();
  const auto wake_at = session_ ? session_->next_look() : given_up_ ? Clock::time_point::max() : start_at_;
  const bool open = transport_.wait(std::min(until(wake_at), transport_.reap() ? kLongestWait : kReapEvery), received_);
  if (!session_) return;
  if (const auto fault = session_->advance(received_)) return fail(*fault, {});
  if (!open) fail({SENTINEL_ERROR_SIDECAR_UNAVAILABLE, "has stopped"}, kExitGrace);
}

void Supervisor::collect() {
  Mailbox::Delivery delivery = mailbox_.collect();
  for (Request& request : delivery.requests) {
    const Request* accepted = ledger_.accept(std::move(request));
    if (accepted && session_) session_->send(*accepted);
  }
  // A cancelled check ends here and now, so that cancelling works with a frozen sidecar too.
  for (const sentinel_request_id id : delivery.cancels) {
    if (ledger_.cancel(id) && session_) session_->cancel(id);
  }
  if (given_up_) ledger_.fail_all(*given_up_);
}

void Supervisor::start() {
  if (const auto fault = transport_.open()) return fail(*fault, {});
  session_.emplace(settings_, transport_, ledger_);
}

void Supervisor::fail(const Fault& fault, Milliseconds grace) {
  failures_in_a_row_ = session_ && session_->proved_healthy() ? 1 : failures_in_a_row_ + 1;
  if (transport_.restarts_freely()) failures_in_a_row_ = 1;
  session_.reset();
  const bool again = !fault.final && failures_in_a_row_ < kMaxFailuresInARow;

  Failure failure{fault.code, transport_.name() + " " + fault.cause + "." + transport_.close(grace), again};
  if (fault.code == SENTINEL_ERROR_VERSION_MISMATCH) {
    failure.message += " Ship the library and the sidecar from one sentinel-bridge release.";
  } else if (again) {
    failure.message += std::string(" It is being restarted. If this goes on: ") + transport_.remedy();
  } else if (!fault.final) {
    failure.message += " After " + std::to_string(kMaxFailuresInARow) +
                       " failures in a row this client no longer restarts it. " + transport_.remedy();
  } else if (fault.code == SENTINEL_ERROR_SIDECAR_UNAVAILABLE) {
    failure.message += std::string(" ") + transport_.remedy();
  }
  // Requests are failed, never sent again: the dongle may have signed already, and the host knows if it still cares.
  ledger_.log(SENTINEL_EVENT_WARNING, failure.message);
  ledger_.fail_all(failure);
  if (again) {
    start_at_ = Clock::now() + kFirstBackOff * (1 << (failures_in_a_row_ - 1));
  } else {
    given_up_ = failure;
    ledger_.keep_only({});
  }
}

}  // namespace sentinel_bridge
