#include "lint/checks/ross.hpp"

#include <fmt/core.h>

#include "lint/checks/anatomy.hpp"
#include "lint/checks/roles.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

/// The largest struct at that offset, since a smaller one is likely to be its header.
const RecordDecl* record_at(ArrayRef<View> views, std::int64_t offset, const ASTContext& context) {
  QualType best;
  for (const View& view : views) {
    if (view.offset != offset || !view.type->isRecordType()) continue;
    if (best.isNull() || width_of(view.type, context) >= width_of(best, context)) best = view.type;
  }
  return best.isNull() ? nullptr : best->getAsRecordDecl();
}

std::string type_key(const RecordDecl& record, const Source& source) {
  const Place place = source.place(record);
  return fmt::format("{}:{}:{}", place.file, place.begin,
                     width_of(source.context.getRecordType(&record), source.context));
}

bool may_receive(const FunctionDecl& function, const std::string& key, const Facts& facts) {
  const auto [first, last] = facts.roles.equal_range(key);
  if (first == last) return facts.likely_roles.contains(key);
  return function.getNumParams() >= 3 &&
         std::any_of(first, last, [](const auto& one) { return one.second == Role::receiver; });
}

Ranges unset_in(const Send& send, std::int64_t width, llvm::function_ref<bool(ObjectId origin)> counts) {
  const Pointer& at = send.payload.pointer;
  Ranges unset;
  send.bits->each(at.range(width), [&](Range bits, Mark mark) {
    if (mark.fill == Fill::unset && counts(mark.origin)) unset.add(bits + -at.offset);
  });
  return unset;
}

Message message_for(const Send& send, std::int64_t width, const Analysis& analysis, const Source& source) {
  const auto is_any = [](ObjectId /*origin*/) { return true; };
  const auto is_scalar = [&](ObjectId origin) {
    return !analysis[origin].type.isNull() && analysis[origin].type->isScalarType();
  };
  Message message{{}, source.notes_on_calls(send.calls), unset_in(send, width, is_any), {}, {}};
  for (const FieldValues& known : send.known)
    message.known.push_back({known.field + -send.payload.pointer.offset, known.values});
  Ranges sometimes_set;
  for (const Send& other : analysis.sends) {
    if (other.calls != send.calls || !other.payload.is_pointer()) continue;
    const Ranges set = message.unset - unset_in(other, width, is_any) - sometimes_set;
    if (!set.empty()) message.paths.emplace_back(set, source.notes_on_path(send.path, other.path));
    sometimes_set = sometimes_set | set;
  }
  // The sender does assign these, from a variable that some paths set. The rest are seldom paths that can be taken.
  message.unset = message.unset - (unset_in(send, width, is_scalar) & sometimes_set);
  return message;
}

}  // namespace

void find_receivers(Functions& functions, const Source& source, Facts& facts) {
  for (const FunctionDecl* function : functions.all()) {
    if (function->getNumParams() < 3 || function->getNumParams() > 4) continue;
    const std::string key = source.key(*function);
    if (!may_receive(*function, key, facts) || !function->getParamDecl(2)->getType()->isPointerType()) continue;
    const Analysis analysis = analyse_receiver(*function, *function->getParamDecl(2), functions);
    const Object& message = analysis[analysis.message];
    const RecordDecl* record = record_at(message.views, 0, source.context);
    if (record == nullptr) continue;
    const View view{0, source.context.getRecordType(record)};
    const Anatomy anatomy(view, {0, width_of(view.type, source.context)}, source);
    Receiver receiver{key, function->getNameAsString(), type_key(*record, source), {}, analysis.tag};
    for (const Read& read : analysis.reads) {
      if (std::string field = anatomy.field_at(read.bits); !field.empty())
        receiver.reads.push_back(
            {read.bits, std::move(field), source.place(*read.expression), read.guards, read.conditions});
    }
    facts.receivers.push_back(std::move(receiver));
  }
}

void add_messages(const Analysis& analysis, const Source& source, Facts& facts) {
  for (const Send& send : analysis.sends) {
    if (send.kind != Sink::Kind::fields || !send.payload.is_pointer()) continue;
    const Pointer& at = send.payload.pointer;
    const RecordDecl* record = at.is_exact() ? record_at(send.views, at.offset, source.context) : nullptr;
    const std::int64_t width =
        record != nullptr ? width_of(source.context.getRecordType(record), source.context) : unbounded;
    const bool is_own = !analysis[at.object].is_argument && (send.calls.size() == 1 || at.object.is_tracked());
    if (is_own && send.bits->has(Fill::unknown, at.range(width))) {
      facts.findings.push_back(
          {Check::cannot_tell, source.place(*send.calls.front()),
           "cannot check all of this message: it is made or filled where the analysis does not follow"});
    }
    if (record == nullptr) continue;
    Message message = message_for(send, width, analysis, source);
    message.type = type_key(*record, source);
    if (!message.unset.empty()) facts.messages.push_back(std::move(message));
  }
}

}  // namespace ebb::lint
