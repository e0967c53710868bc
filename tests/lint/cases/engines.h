// Just enough of each engine's interface for the cases beside this file, and some payloads.
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

void ScheduleNewEvent(uint64_t to, double at, unsigned type, const void* payload, unsigned size);
enum { LP_INIT = 65534, LP_FINI, MODEL_INIT };

typedef struct tw_event tw_event;
typedef struct tw_lp { uint64_t gid; } tw_lp;
typedef struct tw_bf { unsigned c0 : 1; } tw_bf;
typedef void (*init_f)(void*, tw_lp*);
typedef void (*event_f)(void*, tw_bf*, void*, tw_lp*);
typedef void (*revent_f)(void*, tw_bf*, void*, tw_lp*);
typedef void (*commit_f)(void*, tw_bf*, void*, tw_lp*);
typedef struct tw_lptype { init_f init; event_f event; revent_f revent; commit_f commit; } tw_lptype;
tw_event* tw_event_new(uint64_t to, double after, tw_lp* from);
void* tw_event_data(tw_event* event);
void tw_event_send(tw_event* event);

typedef int MPI_Datatype;
#define MPI_BYTE ((MPI_Datatype)1)
#define MPI_INT ((MPI_Datatype)2)
int MPI_Send(const void* buffer, int count, MPI_Datatype type, int to, int tag, int world);
int MPI_Isend(const void* buffer, int count, MPI_Datatype type, int to, int tag, int world, int* request);
int MPI_Bcast(void* buffer, int count, MPI_Datatype type, int root, int world);
int MPI_Recv(void* buffer, int count, MPI_Datatype type, int from, int tag, int world, int* status);

/// Defined where the linter cannot see.
int coin(void);
void touch(void* memory);
void look(const void* memory);

#ifdef __cplusplus
}
#endif

#define POST(pointer, size) ScheduleNewEvent(0, 1, 0, pointer, size)
#define SEND(object) POST(&(object), sizeof(object))

struct dense { uint32_t a, b; };
struct holed { uint32_t id; double load; };
struct linked { uint64_t id; struct dense* next; };
