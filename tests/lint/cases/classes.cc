#include <algorithm>
#include <array>
#include <memory>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "engines.h"

struct Defaults { uint32_t a = 1, b = 2; };
struct Forgetful { Forgetful() : a(1) {} explicit Forgetful(uint32_t x) : Forgetful() { b = x; } uint32_t a, b; };
struct Holey { Holey() : id(1), load(2) {} uint32_t id; double load; };
struct Wiped { Wiped() { memset(this, 0, sizeof *this); } uint32_t id; double load; };
struct Elsewhere { Elsewhere(); uint32_t id; double load; };
struct Outer { Forgetful inner; uint64_t more = 0; };
struct Empty {};
struct Tagged : Empty { uint32_t a; };
struct Derived : dense { uint64_t c; };
struct Twice : Defaults, Derived {};
struct Base { Base() : id(1), tag(2) {} uint32_t id; uint16_t tag; };
struct InTail : Base { uint16_t more = 3; };

void constructors() {
  Defaults defaults;
  SEND(defaults);
  Forgetful forgetful, mindful(1), many[3];
  SEND(forgetful);  // expect: uninitialised
  SEND(mindful);
  SEND(many[2]);  // expect: uninitialised
  Holey holey;
  SEND(holey);  // expect: padding
  Wiped wiped;
  SEND(wiped);
  Elsewhere elsewhere;
  SEND(elsewhere);  // expect: cannot-tell
  Outer outer, zeroed = Outer();
  SEND(outer);  // expect: uninitialised
  SEND(zeroed);
}

void initialisers() {
  holed braces{}, parentheses = holed(), listed(1, 2.0);
  SEND(braces);  // expect: padding
  SEND(parentheses);
  SEND(listed);  // expect: padding
  Defaults some{.a = 5}, rows[3]{};
  SEND(some);
  SEND(rows);
  holed copy = parentheses, moved = std::move(braces);
  SEND(copy);
  SEND(moved);  // expect: padding
  copy = {1, 2};
  SEND(copy);  // expect: padding
}

void bases() {
  Tagged tagged{{}, 1};
  SEND(tagged);
  Derived derived;
  derived.c = 1, derived.a = 1;
  SEND(derived);  // expect: uninitialised
  static_cast<dense&>(derived) = {1, 2};
  SEND(derived);
  Twice twice;
  Derived& second = twice;
  second = derived;
  SEND(twice);
  InTail tail;
  SEND(tail);
  Empty empty;
  SEND(empty);  // expect: padding
}

void allocation(unsigned count) {
  SEND(*std::addressof(*new dense));  // expect: uninitialised
  POST(new dense(), sizeof(dense));
  POST(new holed(), sizeof(holed));
  POST((new holed{1, 2}), sizeof(holed));  // expect: padding
  POST(new holed[2](), 2 * sizeof(holed));
  POST(new dense[2](), 3 * sizeof(dense));  // expect: size
  POST(new Holey[count], count * sizeof(Holey));  // expect: padding
  alignas(Holey) char raw[sizeof(Holey)], zeroes[sizeof(Holey)] = {};
  POST(new (raw) Holey, sizeof(Holey));  // expect: padding
  POST(new (zeroes) Holey, sizeof(Holey));
  const auto owned = std::make_unique<holed>();
  POST(owned.get(), sizeof(holed));
  const std::unique_ptr<dense> raw_owned(new dense);
  raw_owned->a = 1;
  SEND(*raw_owned);  // expect: uninitialised
  const auto shared = std::make_shared<holed>();
  SEND(*shared);  // expect: cannot-tell
}

struct Shape { virtual void grow() { size = 1; } uint64_t size = 0; };
struct Named { uint64_t id = 0; std::string name; };
struct Listed { std::vector<int> values; };
struct Referring { const dense& target; };

void pointers(const dense& given) {
  Shape shape;
  SEND(shape);  // expect: pointer
  SEND(shape.size);
  Named named;
  SEND(named);  // expect: pointer
  SEND(named.id);
  Listed listed{};
  SEND(listed);  // expect: pointer
  Referring referring{given};
  SEND(referring);  // expect: pointer
  linked null{1, nullptr};
  SEND(null);
}

void library() {
  std::array<uint32_t, 4> filled, ranged, indexed, copied, partial;
  filled.fill(1);
  SEND(filled);
  for (auto& value : ranged) value = 1;
  SEND(ranged);
  for (size_t i = 0; i + 1 < indexed.size(); ++i) indexed[i] = 1;
  SEND(indexed);  // expect: uninitialised
  std::copy(filled.begin(), filled.end(), copied.begin());
  POST(copied.data(), sizeof copied);
  std::fill_n(partial.begin(), 3, 0);
  SEND(partial);  // expect: uninitialised
  std::pair<uint8_t, uint32_t> pair{1, 2};
  SEND(pair);  // expect: padding
}

void references_and_lambdas() {
  dense d, e, f;
  uint32_t& first = d.a;
  first = 1;
  const auto finish = [&] { d.b = 2; };
  SEND(d);  // expect: uninitialised
  finish();
  SEND(d);
  e.a = 1;
  [e]() mutable { e.b = 2; }();
  SEND(e);  // expect: uninitialised
  auto& [a, b] = f;
  a = b = 1;
  SEND(f);  // expect: cannot-tell
  try {
    look(nullptr);
  } catch (...) {
    holed h{1, 2};
    SEND(h);  // expect: padding
  }
}

struct Finisher { ~Finisher() { target->b = 1; } dense* target; };

void hidden_writes(const std::vector<int>& given, std::vector<int>& changing) {
  dense d, e, f, g;
  d.a = e.a = f.a = g.a = 1;
  { Finisher finisher{&d}; }
  SEND(d);  // expect: cannot-tell
  for (uint32_t value : {1U, 2U}) e.b = value;
  SEND(e);
  if (!given.empty()) f.b = 1;
  if (!given.empty()) SEND(f);
  if (!changing.empty()) g.b = 1;
  changing.push_back(1);
  if (!changing.empty()) SEND(g);  // expect: uninitialised
}

struct Heir : Forgetful { using Forgetful::Forgetful; uint64_t c; };

void inherited_constructor() {
  Heir heir(1);
  SEND(heir.b);
  SEND(heir);  // expect: uninitialised
}
