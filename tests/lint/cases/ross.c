#include "engines.h"

enum { DEPART, ARRIVE, CARGO, COPY, ECHO };
typedef struct { int type; double fuel; int has_load, load; double saved_fuel; int answer; int* where; } message;
typedef struct { double fuel; } state;

static void unload(state* s, const message* m) {
  if (m->has_load) s->fuel += m->load;
}

static void forward(state* s, tw_bf* bits, message* m, tw_lp* lp) {
  m->saved_fuel = s->fuel;
  switch (m->type) {
    case ARRIVE: s->fuel = m->fuel + m->saved_fuel; break;
    case CARGO: unload(s, m); break;
    case COPY: {
      struct { char tag; message copy; } kept = {0, *m};
      s->fuel = kept.copy.load;
      break;
    }
    case ECHO: {
      tw_event* e = tw_event_new(0, 1, lp);
      memcpy(tw_event_data(e), m, sizeof *m);
      tw_event_send(e);  // expect: cannot-tell
    }
  }
}

static void undo(state* s, tw_bf* bits, message* m, tw_lp* lp) { s->fuel = m->saved_fuel + m->answer; }

tw_lptype types[] = {{NULL, (event_f)forward, (revent_f)undo, NULL}};

static message* begin(tw_event** e, tw_lp* lp) {
  *e = tw_event_new(0, 1, lp);
  return (message*)tw_event_data(*e);
}

static void send_bare(int type, tw_lp* lp) {
  tw_event* e;
  begin(&e, lp)->type = type;
  tw_event_send(e);  // expect: cannot-tell
}

void tags(tw_lp* lp) {
  tw_event* e;
  message* m = begin(&e, lp);
  m->type = DEPART;
  tw_event_send(e);

  m = begin(&e, lp);
  m->type = ARRIVE;
  tw_event_send(e);  // expect: uninitialised

  m = begin(&e, lp);
  m->type = ARRIVE, m->fuel = 1, m->where = &m->load;
  tw_event_send(e);

  m = begin(&e, lp);
  m->fuel = 1;
  tw_event_send(e);  // expect: uninitialised

  m = begin(&e, lp);
  memset(m, 0, sizeof *m);
  m->type = ARRIVE;
  tw_event_send(e);

  send_bare(DEPART, lp);
  send_bare(ARRIVE, lp);  // expect: uninitialised
  send_bare(COPY, lp);    // expect: uninitialised
}

void paths(tw_lp* lp, int loaded) {
  tw_event* e;
  message* m = begin(&e, lp);
  if (coin()) m->type = ARRIVE, m->fuel = 1; else m->type = DEPART;
  tw_event_send(e);

  m = begin(&e, lp);
  m->type = coin() ? ARRIVE : DEPART;
  tw_event_send(e);  // expect: uninitialised

  m = begin(&e, lp);
  m->type = CARGO, m->has_load = loaded;
  if (loaded) m->load = 1;
  tw_event_send(e);

  m = begin(&e, lp);
  m->type = CARGO, m->has_load = 1;
  tw_event_send(e);  // expect: uninitialised
}
