/* A 60 Hz game loop that gets one check and prints it.
 *   native-host [--simulate] [SIDECAR_FOLDER] */
#ifdef _WIN32
#include <windows.h>
static void wait_for_next_frame(void) { Sleep(16); }
#else
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier): asks for nanosleep */
#include <time.h>
static void wait_for_next_frame(void) { nanosleep(&(struct timespec){.tv_nsec = 16666667}, NULL); }
#endif

#include <sentinel_bridge.h>
#include <stdio.h>
#include <string.h>

enum { RUNNING = -1 };

/* Returns the program's exit code once the check has ended. */
static int handle(const sentinel_event* event, int frame) {
  switch (event->type) {
    case SENTINEL_EVENT_ATTACHED:
      fprintf(stderr, "frame %d: a dongle is at %s\n", frame, event->devices[0]->path);
      return RUNNING;
    case SENTINEL_EVENT_CHECK:
      if (event->error != SENTINEL_OK) {
        fprintf(stderr, "frame %d: %s: %s\n", frame, sentinel_error_name(event->error), event->message);
        return 1;
      }
      fprintf(stderr, "frame %d: signed. A game would now post this to its server:\n", frame);
      puts(event->check->json);
      return 0;
    default:
      return RUNNING;
  }
}

int main(int argc, char** argv) {
  sentinel_options options = SENTINEL_OPTIONS_INIT;
  options.watch_devices = 1;
  for (int index = 1; index < argc; ++index) {
    if (strcmp(argv[index], "--simulate") == 0) {
      options.simulate = 1;
    } else {
      options.sidecar_folder = argv[index];
    }
  }

  sentinel_client* client = NULL;
  sentinel_error error = sentinel_client_create(&options, &client);
  if (error == SENTINEL_OK) error = sentinel_check_request(client, "pub_demo", "game_demo", 0, NULL);
  if (error != SENTINEL_OK) fprintf(stderr, "%s\n", sentinel_error_name(error));

  int exit_code = error == SENTINEL_OK ? RUNNING : 1;
  for (int frame = 0; exit_code == RUNNING; ++frame) {
    const sentinel_event* event = NULL;
    while (exit_code == RUNNING && (event = sentinel_event_poll(client)) != NULL) {
      exit_code = handle(event, frame);
      sentinel_event_free(event);
    }
    wait_for_next_frame();
  }
  sentinel_client_destroy(client);
  return exit_code;
}
