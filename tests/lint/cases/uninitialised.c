#include "engines.h"

struct named { char name[8]; };
struct series { uint32_t count; uint32_t values[4]; };
struct grid { uint16_t cells[3][2]; };
struct mask { unsigned low : 12, high : 20; };
union number { uint32_t narrow; uint64_t wide; };
struct tailed { uint32_t length; char text[]; };

void updates(void) {
  struct dense d;
  d.a = 1;
  d.b += 1;
  SEND(d);  // expect: uninitialised
  uint32_t never, once = 1;
  d.b = never;
  SEND(d);  // expect: uninitialised
  d.b = once;
  d.b++;
  SEND(d);
  uint64_t scalar;
  SEND(scalar);  // expect: uninitialised
  uint32_t operand;
  d.a = 2 * operand + 1;
  SEND(d);  // expect: uninitialised
}

void parts(void) {
  struct mask m;
  m.low = 1;
  SEND(m);  // expect: uninitialised
  m.high = 2;
  SEND(m);
  union number n;
  n.narrow = 1;
  SEND(n);  // expect: uninitialised
  POST(&n, sizeof n.narrow);
  n.wide = 1;
  SEND(n);
  union number braced = {1};
  SEND(braced);  // expect: uninitialised
}

void counted_loops(void) {
  struct series s;
  s.count = 4;
  for (int i = 0; i < 3; ++i) s.values[i] = 0;
  SEND(s);  // expect: uninitialised
  struct series all;
  all.count = 4;
  for (int i = 3; i >= 0; --i) all.values[i] = 0;
  SEND(all);
  uint32_t even[8];
  for (size_t i = 0; i < sizeof even / sizeof *even; i += 2) even[i] = 0;
  SEND(even);  // expect: uninitialised
  uint32_t walked[5], *next = walked;
  while (next != walked + 5) *next++ = 1;
  SEND(walked);
  struct grid g, h;
  for (int row = 0; row < 3; ++row)
    for (int column = 0; column < 2; ++column) g.cells[row][column] = 1;
  SEND(g);
  for (int row = 0; row < 3; ++row)
    for (int column = 0; column < row; ++column) h.cells[row][column] = 1;
  SEND(h);  // expect: uninitialised
  uint8_t repeated[3];
  int i = 0;
  do repeated[i] = 0; while (++i < 3);
  SEND(repeated);
}

void long_loops(void) {
  uint8_t short_by_one[1000], many[100000];
  for (int i = 0; i < 999; ++i) short_by_one[i] = 0;
  SEND(short_by_one);  // expect: uninitialised
  for (int i = 0; i < 100000; ++i) many[i] = 0;
  SEND(many);  // expect: cannot-tell
}

void late_pass(void) {
  struct dense d, e;
  d.a = e.a = 1;
  for (int i = 0; i < 10; ++i)
    if (i == 9) d.b = 2;
  SEND(d);
  for (int i = 0; i < 10000; ++i)
    if (i == 9999) e.b = 2;
  SEND(e);  // expect: cannot-tell
}

void open_loops(unsigned count) {
  struct series s;
  s.count = count;
  for (unsigned i = 0; i < count; ++i) s.values[i] = 0;
  SEND(s);  // expect: cannot-tell
  struct series headless;
  for (unsigned i = 0; i < count; ++i) headless.values[i] = 0;
  SEND(headless);  // expect: uninitialised
  struct series grown;
  grown.count = 0;
  while (coin()) grown.values[grown.count++] = 1;
  SEND(grown);  // expect: cannot-tell
  struct dense maybe;
  maybe.a = 1;
  while (coin()) maybe.b = 1;
  SEND(maybe);  // expect: uninitialised
}

void each_pass_starts_afresh(void) {
  for (int i = 0; i < 2; ++i) {
    struct dense d;
    d.a = 1;
    if (coin()) d.b = 2;
    SEND(d);  // expect: uninitialised
  }
}

void elements(int which) {
  struct dense rows[4];
  rows[which].a = 1;
  SEND(rows[which]);  // expect: uninitialised
  rows[which].b = 1;
  SEND(rows[which]);  // expect: cannot-tell
}

void strings(const char* given) {
  struct named n;
  strcpy(n.name, "abc");
  SEND(n);  // expect: uninitialised
  POST(n.name, 4);
  strcpy(n.name, "abcdefg");
  SEND(n);
  struct named padded, literal = {"ab"}, copied, printed;
  strncpy(padded.name, given, sizeof padded.name);
  SEND(padded);
  SEND(literal);
  strcpy(copied.name, given);
  SEND(copied);                               // expect: uninitialised
  POST(copied.name, strlen(copied.name) + 1);  // expect: cannot-tell
  snprintf(printed.name, sizeof printed.name, "%d", coin());
  SEND(printed);  // expect: uninitialised
}

void flexible(const char* text, uint32_t length) {
  struct tailed* t = (struct tailed*)malloc(sizeof *t + length);
  memcpy(t->text, text, length);
  POST(t, sizeof *t + length);  // expect: uninitialised
  t->length = length;
  POST(t, sizeof *t + length);  // expect: cannot-tell
}

void byte_copies(void) {
  struct dense whole = {1, 2}, half, copy;
  half.a = 1;
  for (size_t i = 0; i < sizeof copy; ++i) ((char*)&copy)[i] = ((char*)&half)[i];
  SEND(copy);  // expect: uninitialised
  for (size_t i = 0; i < sizeof copy; ++i) ((char*)&copy)[i] = ((char*)&whole)[i];
  SEND(copy);
}
