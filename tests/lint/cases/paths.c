#include <assert.h>

#include "engines.h"

enum kind { arrive, leave };
struct state { int mode; double load; };
extern int setting;

static void die(void) { exit(1); }

void repeated_tests(int flag, int x, int y, const struct state* s) {
  struct dense d, e, f, g, h;
  d.a = e.a = f.a = g.a = h.a = 0;
  if (flag) d.b = 1;
  if (flag) SEND(d);
  if (!flag) SEND(d);  // expect: uninitialised
  if (x < y) e.b = 1;
  if (y > x) SEND(e);
  if (s->load < 0.5) f.b = 1;
  if (s->load < 0.5) SEND(f);
  if (s->load < 0.6) SEND(f);  // expect: uninitialised
}

void ranges(int x) {
  struct dense d;
  d.a = 0;
  if (x > 3) d.b = 1;
  if (x == 5) SEND(d);
  if (x >= 3) SEND(d);  // expect: uninitialised
  if (x <= 3) d.b = 2;
  SEND(d);
}

void settings(void) {
  struct dense d;
  d.a = 0;
  if (setting & 4) d.b = 1;
  coin();
  if (setting & 4) SEND(d);
}

void changed_test(int flag) {
  struct dense d;
  d.a = 0;
  if (flag) d.b = 1;
  flag = coin();
  if (flag) SEND(d);  // expect: uninitialised
}

void flags(void) {
  struct dense d;
  int found = 0;
  while (coin()) {
    if (coin()) continue;
    d.a = d.b = 1;
    found = 1;
  }
  if (found) SEND(d);
}

void operators(int p, int q) {
  struct dense d, e;
  d.a = e.a = 0;
  const int both = p && q;
  if (both) d.b = 1;
  if (p && q) SEND(d);
  if (p || q) SEND(d);  // expect: uninitialised
  struct dense* chosen = p ? &d : &e;
  chosen->b = 2;
  POST(chosen, sizeof *chosen);
  SEND(e);  // expect: uninitialised
}

void switches(enum kind kind, int number) {
  struct dense d, e, f, g;
  d.a = e.a = f.a = g.a = 0;
  switch (kind) {
    case arrive: d.b = 1; break;
    case leave: d.b = 2; break;
  }
  SEND(d);
  switch (number) {
    case 1: e.b = 1;
    case 2: f.b = 1;
  }
  if (number == 2) SEND(f);
  if (number == 2) SEND(e);  // expect: uninitialised
  switch (number) {
    case 1 ... 3: g.b = 1; break;
    default: die();
  }
  SEND(g);
}

void exits(int number) {
  struct dense d;
  d.a = 0;
  if (number == 1) d.b = 1;
  assert(number == 1);
  SEND(d);
}

void jumps(void) {
  struct dense d;
again:
  d.a = 1;
  if (coin()) goto done;
  d.b = 2;
  if (coin()) goto again;
  SEND(d);
done:
  SEND(d);  // expect: uninitialised
}

#define MAYBE(field) if (coin()) w.field = 1
void many_paths(void) {
  struct { uint8_t a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, never; } w;
  MAYBE(a); MAYBE(b); MAYBE(c); MAYBE(d); MAYBE(e); MAYBE(f); MAYBE(g); MAYBE(h); MAYBE(i); MAYBE(j); MAYBE(k); MAYBE(l);
  MAYBE(m); MAYBE(n); MAYBE(o); MAYBE(p); MAYBE(q); MAYBE(r); MAYBE(s); MAYBE(t); MAYBE(u); MAYBE(v); MAYBE(w); MAYBE(x);
  SEND(w.never);  // expect: uninitialised
  memset(&w, 0, sizeof w);
  SEND(w);
}

void repeated_reads(int* table, int index, const char* name) {
  struct dense d, e;
  d.a = e.a = 0;
  if (table[index]) d.b = 1;
  if (table[index]) SEND(d);
  if (table[index + 1]) SEND(d);  // expect: uninitialised
  table[0] = 1;
  if (table[index]) SEND(d);  // expect: uninitialised
  if (!strcmp(name, "a")) e.b = 1;
  if (!strcmp(name, "a")) SEND(e);
  if (!strcmp(name, "b")) SEND(e);  // expect: uninitialised
}

void negated_pair(int p, int q, int r) {
  struct dense d;
  if (r) {
    if (q) d.a = 1;
  } else {
    d.a = d.b = 1;
  }
  if (!(p || r)) SEND(d);
}

void exhaustive(enum kind kind, unsigned number) {
  struct dense d, e, f;
  d.a = e.a = f.a = 0;
  if (kind == arrive) d.b = 1; else if (kind == leave) d.b = 2;
  SEND(d);
  switch (number % 2) { case 0: case 1: e.b = 1; }
  SEND(e);
  switch (number % 3) { case 0: case 1: f.b = 1; }
  SEND(f);  // expect: uninitialised
}

void search(int count) {
  struct dense d;
  int i;
  for (i = 0; i < count; ++i)
    if (coin()) {
      d.a = d.b = 1;
      break;
    }
  if (i != count) SEND(d);
}

void one_site_two_objects(void) {
  struct dense* last = NULL;
  while (coin()) {
    struct dense* next = (struct dense*)malloc(sizeof *next);
    if (last != NULL) SEND(*last);  // expect: cannot-tell
    next->a = next->b = 0;
    last = next;
  }
}

void least(const double* values) {
  struct dense d;
  double best = 1e300;
  for (int i = 0; i < 4; ++i)
    if (values[i] < best) best = values[i], d.a = d.b = i;
  if (best < 1e300) SEND(d);
}

void extreme_bounds(size_t size, const char* address) {
  struct dense d, e;
  d.a = e.a = 0;
  if (size > (size_t)-2) d.b = 1;
  if ((size_t)-2 < size) SEND(d);
  if (address > (const char*)4096) e.b = 1;
  if (address <= (const char*)4096) SEND(e);  // expect: uninitialised
}
