#include "js.h"

#include <stdio.h>
#include <stdlib.h>

JSContext* js;

/// Promises that were rejected and have no handler yet, and the latest one's reason.
static int unhandled;
static JSValue unhandled_reason;

void define(JSValueConst native, const char* name, JSCFunction* function) {
  enum { kMostArguments = 3 };
  JS_SetPropertyStr(js, native, name, JS_NewCFunction(js, function, name, kMostArguments));
}

void fatal(const char* what, const char* detail) {
  fprintf(stderr, "sentinel-bridge sidecar: %s: %s\n", what, detail ? detail : "no detail");
  fflush(stderr);
  _Exit(1);
}

void* needed(void* pointer) {
  if (!pointer) fatal("internal error", "out of memory, or a wrong argument");
  return pointer;
}

int must(int result) {
  if (result < 0) fatal("a system call failed", uv_strerror(result));
  return result;
}

void call(JSValueConst function, JSValue first, JSValue second) {
  call_only(function, first, second);
  settle_promises();
}

void call_only(JSValueConst function, JSValue first, JSValue second) {
  JSValue args[] = {first, second};
  const JSValue result = JS_Call(js, function, JS_UNDEFINED, 2, args);
  JS_FreeValue(js, first);
  JS_FreeValue(js, second);
  check(result);
}

void check(JSValue result) {
  if (JS_IsException(result)) fatal("uncaught error", JS_ToCString(js, JS_GetException(js)));
  JS_FreeValue(js, result);
}

void settle_promises(void) {
  int status = 1;
  for (JSContext* unused = NULL; status > 0;) status = JS_ExecutePendingJob(JS_GetRuntime(js), &unused);
  if (status < 0) check(JS_EXCEPTION);
  if (unhandled > 0) fatal("unhandled rejection", JS_ToCString(js, unhandled_reason));
}

void track_rejection(JSContext* context, JSValueConst promise, JSValueConst reason, bool handled, void* unused) {
  if (!handled) {
    if (unhandled > 0) JS_FreeValue(js, unhandled_reason);
    unhandled_reason = JS_DupValue(js, reason);
    ++unhandled;
  } else if (unhandled > 0 && --unhandled == 0) {
    JS_FreeValue(js, unhandled_reason);
  }
}

int int_of(JSValueConst value) {
  int32_t number = 0;
  JS_ToInt32(js, &number, value);
  return number;
}

uv_buf_t bytes_of(JSValueConst value) {
  size_t size = 0;
  uint8_t* bytes = needed(JS_GetUint8Array(js, &size, value));
  return uv_buf_init((char*)bytes, (unsigned)size);
}

const char* text_of(JSValueConst value) { return needed((void*)JS_ToCString(js, value)); }

JSValue from_wide(const wchar_t* text) {
  if (!text) return JS_UNDEFINED;
  uint16_t* units = needed(calloc(2 * wcslen(text) + 1, sizeof *units));
  size_t length = 0;
  for (; *text; ++text) {
    // Outside Windows a wide character is a whole code point.
    const uint32_t point = (uint32_t)*text;
    if (point > 0xFFFF) units[length++] = (uint16_t)(0xD800 + ((point - 0x10000) >> 10));
    units[length++] = (uint16_t)(point > 0xFFFF ? 0xDC00 + (point & 0x3FF) : point);
  }
  const JSValue string = JS_NewStringUTF16(js, units, length);
  free(units);
  return string;
}

JSValue result_or_throw(int result) {
  if (result >= 0) return JS_NewInt32(js, result);
  char code[64];
  char cause[128];
  uv_err_name_r(result, code, sizeof code);
  const JSValue error = JS_NewPlainError(js, "%s: %s", code, uv_strerror_r(result, cause, sizeof cause));
  JS_SetPropertyStr(js, error, "code", JS_NewString(js, code));
  return JS_Throw(js, error);
}
