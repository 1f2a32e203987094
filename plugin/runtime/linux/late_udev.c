#include <dlfcn.h>
#include <stddef.h>

#include "libudev.h"

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parameter lists
#define FORWARD(result, name, parameters, arguments) \
  static result(*real_##name) parameters;            \
  result name parameters { return real_##name arguments; }
// NOLINTEND(bugprone-macro-parentheses)
UDEV_FUNCTIONS(FORWARD)

#define FIND(result, name, parameters, arguments) \
  *(void**)&real_##name = dlsym(library, #name);  \
  if (!real_##name) return dlerror();

const char* load_udev(void) {
  static void* loaded;
  if (loaded) return NULL;
  void* library = dlopen("libudev.so.1", RTLD_LAZY);
  if (!library) return dlerror();
  UDEV_FUNCTIONS(FIND)
  loaded = library;
  return NULL;
}
