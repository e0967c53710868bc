// Only C.
#include "engines.h"

struct flags { unsigned ready : 1, kind : 3; };
struct full_flags { unsigned low : 12, high : 20; };
struct gapped { unsigned low : 8, : 8, high : 16; };
struct __attribute__((packed)) packed { uint8_t tag; double load; };
struct extended { long double sum; };
union either { uint8_t bytes[3]; uint16_t half; };

static struct holed forever;

void initialisers(void) {
  struct holed zeroes = {0};
  SEND(zeroes);  // expect: padding
  struct dense both = {.b = 1};
  SEND(both);
  struct holed many[3] = {{1, 2}};
  SEND(many);  // expect: padding
  POST(&many[0].load, sizeof(double));
  POST((&(struct holed){1, 2}), sizeof(struct holed));  // expect: padding
  POST((&(struct dense){1, 2}), sizeof(struct dense));
  SEND(forever);
  static struct holed kept = {1, 2};
  SEND(kept);
}

void layouts(void) {
  struct flags few = {1, 2};
  SEND(few);  // expect: padding
  struct full_flags all = {1, 2};
  SEND(all);
  struct gapped gap = {1, 2};
  SEND(gap);  // expect: padding
  struct packed tight = {1, 2};
  SEND(tight);
#ifdef __x86_64__
  struct extended wide = {1};
  SEND(wide);  // expect: padding
#endif
  union either odd = {{1, 2, 3}};
  SEND(odd);  // expect: padding
}

void clearing(int flag) {
  struct holed h;
  memset(&h, 0, sizeof(uint32_t));
  h.load = 1;
  SEND(h);  // expect: padding
  if (flag) memset(&h, 0, sizeof h);
  SEND(h);  // expect: padding
  memset(&h, 0xff, sizeof h);
  SEND(h);
  struct flags few;
  memset(&few, 0, sizeof few);
  few.kind = 2;
  SEND(few);
}

void assignment(void) {
  struct holed cleared, copy;
  memset(&cleared, 0, sizeof cleared);
  copy = cleared;
  SEND(copy);
  copy = (struct holed){1, 2};
  SEND(copy);  // expect: padding
  memcpy(&cleared, &copy, sizeof copy);
  SEND(cleared);  // expect: padding
  struct holed from_static = forever;
  SEND(from_static);
}

void buffers(void) {
  struct holed h = {1, 2};
  char buffer[20];
  memset(buffer, 0, sizeof buffer);
  memcpy(buffer + 4, &h, sizeof h);
  SEND(buffer);  // expect: padding
  char fields[12];
  memcpy(fields, &h.id, 4);
  memcpy(fields + 4, &h.load, 8);
  SEND(fields);
}

void heap(unsigned count) {
  struct holed* rows = malloc(count * sizeof *rows);
  for (unsigned i = 0; i < count; ++i) {
    rows[i].id = i;
    rows[i].load = 0;
  }
  POST(rows, count * sizeof *rows);  // expect: padding
  struct holed* zeroed = calloc(count, sizeof *zeroed);
  for (unsigned i = 0; i < count; ++i) zeroed[i].id = i;
  POST(zeroed, count * sizeof *zeroed);  // expect: cannot-tell
}

void large_array(void) {
  struct holed rows[50000];
  for (int i = 0; i < 50000; ++i) rows[i].id = 1, rows[i].load = 2;
  SEND(rows);  // expect: padding
}
