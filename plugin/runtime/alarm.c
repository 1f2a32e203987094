// One timer. The bundle builds setTimeout on it.
#include "js.h"

static uv_timer_t timer;
static JSValue listener;

static void ring(uv_timer_t* unused) {
  // The listener may set the next alarm, which replaces it.
  const JSValue running = JS_DupValue(js, listener);
  call(running, JS_UNDEFINED, JS_UNDEFINED);
  JS_FreeValue(js, running);
}

NATIVE(set_alarm) {
  JS_FreeValue(js, listener);
  listener = JS_DupValue(js, args[1]);
  uv_update_time(timer.loop);
  return result_or_throw(uv_timer_start(&timer, ring, (uint64_t)int_of(args[0]), 0));
}

void define_alarm(JSValueConst native) {
  listener = JS_UNDEFINED;
  must(uv_timer_init(needed(uv_default_loop()), &timer));
  define(native, "setAlarm", set_alarm);
}
