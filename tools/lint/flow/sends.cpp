// Calls of the engines: what is sent, and what a receiver reads.
#include "lint/flow/interpreter.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

/// A ROSS event holds a pointer to its message here, out of the way of its own fields, so that both escape together.
constexpr Range message_link{unbounded - 128, unbounded - 64};

/// A test that picks out more values than this is not that of a tag.
constexpr std::uint64_t tag_values_max = 64;

bool is_plain_with_bytes(QualType type, const ASTContext& context) {
  return !type.isNull() && type.isTriviallyCopyableType(context) && data_width(type, context) != 0;
}

}  // namespace

std::optional<Value> Interpreter::engine_call(const Call& call, State& state) {
  if (const Sink* sink = functions_.sink(call.callee)) {
    send(call, *sink, state);
    return any_value(call.expression, state);
  }
  if (const EventSource* source = functions_.event_source(call.callee)) {
    escape_arguments(call, state);
    const Pointer event = allocate(call.expression, {}, Fill::data, state);
    const auto [entry, is_new] = messages_.try_emplace(event.object);
    if (is_new) entry->second = add_object(Storage::heap, {.expression = &call.expression}).object;
    const Value message = Value::to({entry->second});
    state.forget_pointers_to(entry->second);
    state.create(entry->second, {Fill::unset, entry->second});
    state.remember(event.moved(message_link.begin), message_link.size(), message);
    if (source->message && *source->message < call.values.size() && call.values[*source->message].is_pointer())
      store(call.values[*source->message].pointer, width(context_.VoidPtrTy), message, call.expression, state);
    return Value::to(event);
  }
  const StringRef name = library_name(call.callee);
  if ((name != "tw_event_data" && name != "tw_event_send") || call.values.size() != 1) return {};
  const Pointer event = as_pointer(call.values[0], *call.arguments[0]);
  const auto found = messages_.find(event.object);
  const Pointer message =
      found != messages_.end() ? Pointer{found->second} : foreign(analysis_[event.object].expression);
  if (name == "tw_event_data") return Value::to(message);
  analysis_.objects[message.object.index].is_argument = analysis_[event.object].is_argument;
  record_send(call, Sink::Kind::fields, Value::to(message), {}, state);
  state.destroy(message.object);
  state.destroy(event.object);
  return Value{};
}

void Interpreter::send(const Call& call, const Sink& sink, State& state) {
  analysis_.reached.insert(&call.expression);
  if (std::max({sink.payload, sink.size.value_or(0), sink.datatype.value_or(0)}) >= call.values.size()) return;
  const Expr& argument = *call.arguments[sink.payload];
  const bool is_pointer = argument.isPRValue() && !is_aggregate(argument.getType());
  QualType type = argument.IgnoreParenImpCasts()->getType();
  if (is_pointer && !type->isArrayType()) type = type->getPointeeType();
  const Value& payload = call.values[sink.payload];
  Value size = sink.size ? call.values[*sink.size] : Value{};
  if (!sink.size && !type.isNull() && !type->isIncompleteType()) size = Value::constant(width(type) / 8);
  if (payload.is_pointer()) add_view(payload.pointer, type);

  if (sink.datatype && call.values[*sink.datatype] != mpi_byte_) {
    analysis_.needs_caller =
        analysis_.needs_caller || isa<DeclRefExpr>(call.arguments[*sink.datatype]->IgnoreParenImpCasts());
  } else if (sink.kind != Sink::Kind::value || is_plain_with_bytes(type, context_)) {
    const Range whole = payload.pointer.range(size.is_constant() ? scaled(size.number, 8) : unbounded);
    const bool only_receives = sink.use == Sink::Use::reads_or_writes && payload.is_pointer() &&
                               state.bits(payload.pointer.object).where(Fill::unset, whole) == whole;
    if (!only_receives) record_send(call, sink.kind, payload, size, state);
  }
  // A sink may have outputs too, such as the buffer that MPI_Sendrecv fills.
  Call rest = call;
  if (sink.use == Sink::Use::reads) rest.values[sink.payload] = {};
  escape_arguments(rest, state);
}

void Interpreter::record_send(const Call& call, Sink::Kind kind, const Value& payload, const Value& size,
                              const State& state) {
  analysis_.reached.insert(&call.expression);
  if (is_receiving_ || size.is_zero()) return;
  Send send{kind, calls_to(call.expression), payload, size.is_constant() ? std::optional(size.number) : std::nullopt,
            terms_.extent(size)};

  send.path = state.path;
  if (payload.is_pointer()) {
    const ObjectId id = payload.pointer.object;
    const Object& object = analysis_[id];
    send.bits = state.shared_bits(id);
    if (!object.type.isNull()) send.views.push_back({0, object.type});
    send.views.append(object.views);
    for (const Cell& cell : kind == Sink::Kind::fields ? state.cells(id) : ArrayRef<Cell>()) {
      analysis_.needs_numbers = analysis_.needs_numbers || llvm::is_contained(parameters_, cell.value);
      const Ranges values =
          cell.value.is_symbol() ? state.possible(cell.value.number) : Ranges::only(cell.value.number);
      if (!cell.value.is_pointer() && values != Ranges::all()) send.known.push_back({cell.range, values});
    }
  }
  analysis_.sends.push_back(std::move(send));
}

/// Each field has one symbol, so what a path assumes of it is still known after the receiver has overwritten it.
Value Interpreter::receive(Range bits, const Expr& expression, const State& state) {
  Read read{bits, &expression, {}, {}};
  for (const Fact& fact : state.facts()) {
    for (const Symbol source : terms_.sources(fact.symbol)) {
      const auto field = received_fields_.find(source);
      if (field == received_fields_.end()) continue;
      source == fact.symbol ? read.guards.push_back({field->second, fact.values})
                            : read.conditions.push_back(field->second);
    }
  }

  const auto covers = [&](const Read& earlier) {
    return earlier.bits == bits &&
           llvm::all_of(earlier.conditions, [&](Range one) { return llvm::is_contained(read.conditions, one); }) &&
           llvm::all_of(earlier.guards, [&](const FieldValues& one) { return llvm::is_contained(read.guards, one); });
  };
  if (llvm::none_of(analysis_.reads, covers)) analysis_.reads.push_back(std::move(read));
  const auto known = llvm::find_if(received_fields_, [&](const auto& entry) { return entry.second == bits; });
  if (known != received_fields_.end()) return Value::symbol(known->first);
  const Value value = terms_.fresh();
  received_fields_.emplace(value.number, bits);
  return value;
}

/// A receiver's tag is the first field that it tests for particular values.
void Interpreter::note_tag(const State& state) {
  for (const auto& [symbol, field] : received_fields_) {
    std::optional<FieldValues>& tag = analysis_.tag;
    if ((tag && tag->field != field) || state.possible(symbol).count() > tag_values_max) continue;
    tag = {field, tag ? tag->values | state.possible(symbol) : state.possible(symbol)};
  }
}

}  // namespace ebb::lint
