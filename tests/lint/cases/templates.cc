#include <atomic>
#include <map>
#include <random>
#include <vector>

#include "engines.h"

template <class T>
struct Pair { uint32_t key; T value; };

template <class T>
void post(const T& payload) { SEND(payload); }

template <class T>
void make_and_post() {
  Pair<T> pair{1, 2};
  SEND(pair);  // expect: padding
}

struct Port {
  void send(const auto& payload) const { post(payload); }
};

struct Ping {
  void send() { SEND(*this); }
  uint32_t a, b;
};

void wrappers(dense* given) {
  post(Pair<uint32_t>{1, 2});
  post(Pair<double>{1, 2});     // expect: padding
  post(linked{1, given});       // expect: pointer
  Port().send(holed{1, 2});     // expect: padding
  Port().send(dense{1, 2});
  make_and_post<uint32_t>();
  make_and_post<uint8_t>();
  Ping ping;
  ping.a = 1;
  ping.send();  // expect: uninitialised
  ping.b = 1;
  ping.send();
}

[[clang::annotate("ebb_sink:2:3")]] void enqueue(int to, const void* payload, size_t size);
struct Bus {
  template <class T>
  [[clang::annotate("ebb_sink:1")]] void publish(const T& payload);
};

void annotated(Bus& bus) {
  const holed h{1, 2};
  enqueue(0, &h, sizeof h);  // expect: padding
  enqueue(0, &h, sizeof h.id);
  bus.publish(h);  // expect: padding
  bus.publish(dense{1, 2});
}

struct Tally {
  static Tally& only() {
    static Tally tally;
    return tally;
  }
  void add() { ++count; }
  int get() { return count; }
  int count = 0;
  static inline int made = 0;
};

std::vector<int> history;
std::map<int, int> by_key;
std::atomic<int> events;
std::mt19937 generator;
thread_local int scratch;

void ProcessEvent(uint64_t, double, unsigned, const void*, unsigned, void* memory) {
  auto& own = *static_cast<std::vector<int>*>(memory);
  history.push_back(1);  // expect: shared-state
  history[0] = 1;        // expect: shared-state
  by_key[1] = own[0];    // expect: shared-state
  ++events;              // expect: shared-state
  scratch = 1;           // expect: shared-state
  Tally::only().add();   // expect: shared-state
  Tally::made++;         // expect: shared-state
  own[0] = std::uniform_int_distribution<int>(0, 9)(generator);  // expect: shared-state
  for (int& one : history) one = 0;  // expect: shared-state
  [] { scratch = 2; }();             // expect: shared-state
  own.push_back(history[0] + events.load() + Tally::only().get() + by_key.find(1)->second);
  for (int one : history) ++one;
  for (auto next = history.begin(); next != history.end(); ++next) own[0] += *next;
  Tally local;
  local.add();
}
