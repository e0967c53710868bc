#include "engines.h"

typedef struct { int load, saved; } message;

void on_message(int* total, tw_bf* bits, void* memory, tw_lp* lp) { *total += ((message*)memory)->load; }
void on_message_rc(int* total, tw_bf* bits, message* m, tw_lp* lp) { *total = m->saved; }

void start(tw_lp* lp) {
  tw_event* e = tw_event_new(0, 1, lp);
  ((message*)tw_event_data(e))->load = 1;
  tw_event_send(e);
  e = tw_event_new(0, 1, lp);
  ((message*)tw_event_data(e))->saved = 1;
  tw_event_send(e);  // expect: uninitialised
}
