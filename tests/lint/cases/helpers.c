#include "engines.h"

struct holder { struct dense* target; };
struct dense* shared;

static void set_a(struct dense* d) { d->a = 1; }
static void set_both(struct dense* d) { set_a(d), d->b = 2; }
static void set_one(uint32_t* field) { *field = 1; }
static void wipe(void* memory, size_t size) { memset(memory, 0, size); }
static void set_held(struct holder* holder) { set_both(holder->target); }
static void set_shared(void) { set_both(shared); }

static int try_to_set(struct dense* d) {
  if (coin()) return 0;
  set_both(d);
  return 1;
}

static struct dense half(void) {
  struct dense d;
  d.a = 1;
  return d;
}

static void* must_allocate(size_t size) {
  void* memory = malloc(size);
  if (memory == NULL) abort();
  return memory;
}

static void set_down(uint32_t* values, int count) {
  if (count == 0) return;
  *values = 0;
  set_down(values + 1, count - 1);
}

void fillers(void) {
  struct dense d, e, f, g, h;
  set_one(&d.a);
  SEND(d);  // expect: uninitialised
  set_one(&d.b);
  SEND(d);
  if (try_to_set(&e)) SEND(e);
  SEND(e);  // expect: uninitialised
  struct holder holder = {&f};
  set_held(&holder);
  SEND(f);
  void (*setter)(struct dense*) = set_a;
  setter(&g);
  SEND(g);  // expect: uninitialised
  shared = &h;
  set_shared();
  SEND(h);  // expect: cannot-tell
  struct holed wiped;
  wipe(&wiped, sizeof wiped);
  SEND(wiped);
  uint32_t values[3];
  set_down(values, 3);
  SEND(values);  // expect: cannot-tell
}

void results(void) {
  struct dense d = half();
  SEND(d);  // expect: uninitialised
  d.b = 1;
  SEND(d);
  struct dense *first = (struct dense*)must_allocate(sizeof *first), *second = (struct dense*)must_allocate(sizeof *second);
  set_both(second);
  SEND(*first);  // expect: uninitialised
  SEND(*second);
}

void unseen_code(struct holed* given) {
  struct holed touched, seen, field;
  touch(&touched);
  SEND(touched);  // expect: cannot-tell
  seen.id = 1, seen.load = 2;
  look(&seen);
  SEND(seen);  // expect: padding
  touch(&field.id), touch(&field.load);
  SEND(field);   // expect: padding
  SEND(*given);  // expect: cannot-tell
}

static void post(const void* payload, unsigned size) { POST(payload, size); }
static void post_twice_removed(const void* payload, unsigned size) { post(payload, size); }
static void post_copy(struct dense d) { SEND(d); }
static void post_linked(const struct linked* l) { SEND(*l); }

static void stamp_and_post(struct dense* d) {
  d->a = 1;
  SEND(*d);
}

static void post_own(int number) {
  struct dense d;
  d.a = number;
  SEND(d);  // expect: uninitialised
}

void wrappers(void) {
  struct dense d;
  post_twice_removed(&d, sizeof d);  // expect: uninitialised
  stamp_and_post(&d);                // expect: uninitialised
  post_copy(d);                      // expect: uninitialised
  post(&d, sizeof d.a);
  d.b = 1;
  stamp_and_post(&d);
  post_copy(d);
  post(&d, 2 * sizeof d);  // expect: size
  post(NULL, 0);
  post_own(1);
  struct linked l = {1, &d};
  post_linked(&l);  // expect: pointer
}
