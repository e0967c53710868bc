#include "engines.h"

void silenced(void) {
  struct holed h;
  h.id = 1;
  SEND(h);  // NOLINT
  SEND(h);  /* NOLINT(padding, ebb-uninitialised): on purpose */
  SEND(h);  /* NOLINT(padding) */  // expect: uninitialised
  SEND(h);  /* NOLINT(bugprone-something) */  // expect: padding uninitialised
  // NOLINTNEXTLINE
  SEND(h);
  look("// NOLINT"), SEND(h);  // expect: padding uninitialised
  ScheduleNewEvent(0, 1, 0,
                   &h, sizeof h);  // NOLINT
  // NOLINTBEGIN(uninitialised)
  SEND(h);  // expect: padding
  // NOLINTEND(uninitialised)
  SEND(h);  // expect: padding uninitialised
}
