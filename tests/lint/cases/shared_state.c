#include "engines.h"

struct state { int count; int* samples; };
int total, table[4], *heap_table, limit;
struct dense record;

static void count(void) {
  total++;  // expect: shared-state
}
static void bump(int* counter) { ++*counter; }
static int peek(const int* counter) { return *counter; }
static int* slot(int index) { return &table[index]; }

void not_a_handler(void) { total = 0; }

void ProcessEvent(uint64_t me, double now, unsigned type, const void* payload, unsigned size, void* memory) {
  struct state* s = (struct state*)memory;
  static int calls;
  static const int step = 2;
  int local = limit + step, *alias = &total, *own = &local;
  switch (type) {
    case MODEL_INIT: heap_table = (int*)calloc(4, sizeof(int)), total += 1; break;
    case LP_INIT:
      limit = 10;
      s->count = total++;  // expect: shared-state
      break;
    default:
      calls += 1;              // expect: shared-state
      table[me] = 1;           // expect: shared-state
      record.b = 1;            // expect: shared-state
      heap_table[me] = 1;      // expect: shared-state
      *alias = 1;              // expect: shared-state
      *slot(1) = 1;            // expect: shared-state
      bump(&total);            // expect: shared-state
      memset(&record, 0, 8);   // expect: shared-state
      s->count = rand();       // expect: shared-state
      __atomic_fetch_add(&total, 1, __ATOMIC_RELAXED);  // expect: shared-state
      count();
      *own = peek(&total) + *slot(1) + __atomic_load_n(&total, __ATOMIC_RELAXED);
      alias = alias + 0;
      s->samples[total] = table[1];
      bump(&s->count);
      memcpy(&local, &total, sizeof total);
      printf("%d\n", total);
  }
}

static void ross_init(void* s, tw_lp* lp) { total = 0; }
static void ross_commit(void* s, tw_bf* bits, void* m, tw_lp* lp) { total += 1; }
static void ross_event(void* s, tw_bf* bits, void* m, tw_lp* lp) {
  total += 1;  // expect: shared-state
}
static void ross_undo(void* s, tw_bf* bits, void* m, tw_lp* lp) {
  total -= 1;  // expect: shared-state
}
tw_lptype type = {ross_init, ross_event, ross_undo, ross_commit};

__attribute__((annotate("ebb_handler"))) void annotated(void) {
  limit = 1;  // expect: shared-state
}
