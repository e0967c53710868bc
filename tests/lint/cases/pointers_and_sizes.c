#include "engines.h"

struct callback { void (*run)(void); };
struct route { struct linked hops[2]; };
struct cookie { uintptr_t value; };
union slot { uint64_t number; struct dense* pointer; };
struct state { uint64_t id; struct linked last; struct holed tail; };

void pointers(struct dense* given, struct state* s) {
  struct linked l = {1, given};
  SEND(l);  // expect: pointer
  POST(&l, sizeof l.id);
  l.next = NULL;
  SEND(l);
  struct callback c = {abort};
  SEND(c);  // expect: pointer
  struct route r;
  memset(&r, 0, sizeof r);
  SEND(r);
  r.hops[1].next = given;
  SEND(r);  // expect: pointer
  struct cookie k = {(uintptr_t)&l};
  SEND(k);  // expect: pointer
  union slot u = {.number = 1};
  SEND(u);
  u.pointer = given;
  SEND(u);        // expect: pointer
  SEND(s->last);  // expect: pointer
  SEND(given);    // expect: pointer
  char buffer[sizeof l];
  memcpy(buffer, &s->last, sizeof l);
  SEND(buffer);  // expect: pointer
}

void never_called_here(const struct linked* l) {
  SEND(*l);  // expect: pointer
}

void sizes(struct state* s, struct dense* perhaps_many) {
  struct dense d = {1, 2}, two[2] = {{1, 2}, {3, 4}};
  POST(&d, sizeof d + 1);  // expect: size
  POST(&d.b, sizeof d);    // expect: size
  POST(&d.a, sizeof d);
  POST(two + 1, sizeof two);  // expect: size
  POST(two + 1, sizeof d);
  POST(NULL, sizeof d);  // expect: size
  POST("abc", 4);
  POST("abc", 5);  // expect: size
  struct dense* small = (struct dense*)calloc(1, sizeof(uint32_t));
  SEND(*small);                          // expect: size
  POST(&s->tail, sizeof *s);             // expect: size
  POST(perhaps_many, 4 * sizeof d);      // expect: cannot-tell
  unsigned size = coin() ? sizeof d : 12;
  POST(&d, size);  // expect: size
}
