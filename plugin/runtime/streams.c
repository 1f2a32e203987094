// Stdin and stdout. A host gives pipes or sockets, which never block here. A shell may give files.
#include <stdlib.h>
#include <string.h>

#include "js.h"

enum { kStdin = 0, kStdout = 1, kChunkBytes = 16 * 1024 };

static uv_pipe_t input;
static uv_pipe_t output;
static bool output_is_pipe;
static uv_fs_t file_read;
static char chunk[kChunkBytes];
static JSValue on_input;
static JSValue on_written;

typedef struct {
  uv_write_t request;
  unsigned size;
  char bytes[];
} Write;

static bool open_pipe(uv_pipe_t* stream, uv_file descriptor) {
  const uv_handle_type type = uv_guess_handle(descriptor);
  if (type != UV_NAMED_PIPE && type != UV_TCP) return false;
  must(uv_pipe_init(uv_default_loop(), stream, 0));
  must(uv_pipe_open(stream, descriptor));
  return true;
}

/// No bytes means the end.
static void deliver(ssize_t size) {
  call(on_input, size > 0 ? JS_NewUint8ArrayCopy(js, (uint8_t*)chunk, (size_t)size) : JS_UNDEFINED, JS_UNDEFINED);
}

static void lend_chunk(uv_handle_t* unused, size_t wanted, uv_buf_t* buffer) {
  *buffer = uv_buf_init(chunk, sizeof chunk);
}

static void pipe_was_read(uv_stream_t* stream, ssize_t size, const uv_buf_t* unused) {
  if (size < 0) uv_read_stop(stream);
  if (size != 0) deliver(size);
}

static void read_file(void);

static void file_was_read(uv_fs_t* request) {
  const ssize_t size = request->result;
  uv_fs_req_cleanup(request);
  deliver(size);
  if (size > 0) read_file();
}

static void read_file(void) {
  const uv_buf_t buffer = uv_buf_init(chunk, sizeof chunk);
  must(uv_fs_read(uv_default_loop(), &file_read, kStdin, &buffer, 1, -1, file_was_read));
}

NATIVE(is_terminal) { return JS_NewBool(js, uv_guess_handle(kStdin) == UV_TTY); }

NATIVE(open_streams) {
  on_input = JS_DupValue(js, args[0]);
  on_written = JS_DupValue(js, args[1]);
  output_is_pipe = open_pipe(&output, kStdout);
  if (open_pipe(&input, kStdin)) return result_or_throw(uv_read_start((uv_stream_t*)&input, lend_chunk, pipe_was_read));
  read_file();
  return JS_UNDEFINED;
}

static void pipe_was_written(uv_write_t* request, int status) {
  const unsigned size = ((Write*)request)->size;
  free(request);
  call(on_written, JS_NewBool(js, status == 0), JS_NewUint32(js, size));
}

NATIVE(write_output) {
  uv_buf_t bytes = bytes_of(args[0]);
  if (!output_is_pipe) {
    uv_fs_t request;
    const int result = uv_fs_write(NULL, &request, kStdout, &bytes, 1, -1, NULL);
    uv_fs_req_cleanup(&request);
    return result_or_throw(result < 0 ? result : result == (int)bytes.len ? 0 : UV_ENOSPC);
  }
  const int result = uv_try_write((uv_stream_t*)&output, &bytes, 1);
  const unsigned written = result > 0 ? (unsigned)result : 0;
  const unsigned left = (unsigned)bytes.len - written;
  if (left == 0) return JS_NewInt32(js, 0);
  Write* rest = needed(malloc(sizeof *rest + left));
  rest->size = left;
  bytes = uv_buf_init(memcpy(rest->bytes, bytes.base + written, left), left);
  const int status = uv_write(&rest->request, (uv_stream_t*)&output, &bytes, 1, pipe_was_written);
  if (status == 0) return JS_NewUint32(js, left);
  free(rest);
  return result_or_throw(status);
}

void define_streams(JSValueConst native) {
  define(native, "isTerminal", is_terminal);
  define(native, "openStreams", open_streams);
  define(native, "writeOutput", write_output);
}
