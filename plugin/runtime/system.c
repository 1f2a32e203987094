// The process, its environment, randomness and text.
#include <stdio.h>
#include <stdlib.h>

#include "js.h"

#if defined(_WIN32)
static const char kSystem[] = "win32";
#elif defined(__APPLE__)
static const char kSystem[] = "darwin";
#else
static const char kSystem[] = "linux";
#endif

/// As long as the longest path on any system.
enum { kValueBytes = 3 * 32768 };
static char value[kValueBytes];

NATIVE(variable) {
  const char* name = text_of(args[0]);
  size_t size = sizeof value;
  const int result = uv_os_getenv(name, value, &size);
  JS_FreeCString(js, name);
  return result == 0 ? JS_NewStringLen(js, value, size) : JS_UNDEFINED;
}

NATIVE(user_folder) {
  size_t size = sizeof value;
  const int result = uv_os_homedir(value, &size);
  return result == 0 ? JS_NewStringLen(js, value, size) : result_or_throw(result);
}

NATIVE(parent_id) { return JS_NewInt64(js, uv_os_getppid()); }

NATIVE(fill_random) {
  const uv_buf_t bytes = bytes_of(args[0]);
  return result_or_throw(uv_random(NULL, NULL, bytes.base, bytes.len, 0, NULL));
}

NATIVE(to_utf8) {
  size_t size = 0;
  const char* text = needed((void*)JS_ToCStringLen(js, &size, args[0]));
  const JSValue bytes = JS_NewUint8ArrayCopy(js, (const uint8_t*)text, size);
  JS_FreeCString(js, text);
  return bytes;
}

NATIVE(from_utf8) {
  const uv_buf_t bytes = bytes_of(args[0]);
  return JS_NewStringLen(js, bytes.base, bytes.len);
}

NATIVE(complain) {
  const char* line = text_of(args[0]);
  fprintf(stderr, "%s\n", line);
  fflush(stderr);
  JS_FreeCString(js, line);
  return JS_UNDEFINED;
}

NATIVE(exit_process) {
  // An orderly exit waits for libuv's threads, and one of them may be stuck in a system call.
  if (JS_ToBool(js, args[1])) _Exit(int_of(args[0]));
  exit(int_of(args[0]));
}

void define_system(JSValueConst native) {
  JS_SetPropertyStr(js, native, "system", JS_NewString(js, kSystem));
  define(native, "variable", variable);
  define(native, "userFolder", user_folder);
  define(native, "parentId", parent_id);
  define(native, "fillRandom", fill_random);
  define(native, "toUtf8", to_utf8);
  define(native, "fromUtf8", from_utf8);
  define(native, "complain", complain);
  define(native, "exit", exit_process);
}
