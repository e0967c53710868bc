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
  return fmt::format("{}:{}:{}", place.file, place.begin, width_of(source.context.getRecordType(&record), source.context));
}

bool may_receive(const FunctionDecl& function, const std::string& key, const Facts& facts) {
  const auto [first, last] = facts.roles.equal_range(key);
  if (first == last) return facts.likely_roles.contains(key);
  return function.getNumParams() >= 3 && std::any_of(first, last, [](const auto& one) { return one.second == Role::receiver; });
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
        receiver.reads.push_back({read.bits, std::move(field), source.place(*read.expression), read.guards, read.conditions});
    }
    facts.receivers.push_back(std::move(receiver));
  }
}

bool add_messages(const Analysis& analysis, const Source& source, Facts& facts) {
  bool needs_caller = false;
  for (const Send& send : analysis.sends) {
    if (send.kind != Sink::Kind::fields || !send.payload.is_pointer()) continue;
    const Pointer& at = send.payload.pointer;
    const RecordDecl* record = at.is_exact() ? record_at(send.views, at.offset, source.context) : nullptr;
    const Range whole = at.range(record != nullptr ? width_of(source.context.getRecordType(record), source.context) : unbounded);
    Message message{.type = {}, .calls = source.notes_on_calls(send.calls), .unset = {}, .known = {}, .path = {}};
    for (const Range part : send.bits->where(Fill::unset, whole)) message.unset.add(part + -at.offset);
    // Its tag, and much else, may be an argument.
    needs_caller = needs_caller || !message.unset.empty() || analysis[at.object].is_from_caller;
    if (record == nullptr || send.bits->has(Fill::unknown, whole)) {
      if (!analysis[at.object].is_argument && (send.calls.size() == 1 || at.object.is_tracked())) {
        facts.findings.push_back({Check::cannot_tell, message.calls.front().place,
                                  "cannot check all of this message: it is made or filled where the analysis does not follow"});
      }
    }
    if (record == nullptr || message.unset.empty()) continue;
    message.type = type_key(*record, source);
    for (const FieldValues& known : send.known) message.known.push_back({known.field + -at.offset, known.values});
    for (const Send& other : analysis.sends) {
      if (other.calls != send.calls || other.bits == nullptr || other.bits->where(Fill::unset, whole) == send.bits->where(Fill::unset, whole)) continue;
      message.path = source.notes_on_path(send.path, other.path);
      break;
    }
    facts.messages.push_back(std::move(message));
  }
  return needs_caller;
}

}  // namespace ebb::lint
