#include "lint/checks/payloads.hpp"

#include <fmt/core.h>

#include "lint/checks/anatomy.hpp"
#include "lint/checks/fixes.hpp"

namespace ebb::lint {

using namespace clang;

namespace {

void append(std::vector<Note>& notes, std::vector<Note> more) { std::ranges::move(more, std::back_inserter(notes)); }

std::string amount(const Ranges& bits) {
  const bool is_whole = bits.count() % 8 == 0;
  const std::uint64_t count = is_whole ? bits.count() / 8 : bits.count();
  return fmt::format("{} {}{}", count, is_whole ? "byte" : "bit", count == 1 ? "" : "s");
}

/// The bits of the payload that are so filled. After an unknown index, those that are in every element.
Ranges filled(const Send& send, std::int64_t width, Fill fill) {
  const Pointer& at = send.payload.pointer;
  Ranges found = Range{0, width};
  for (std::int64_t i = 0; i < std::min(at.repeats, elements_max) && !found.empty(); ++i) {
    const std::int64_t start = at.offset + scaled(i, at.stride);
    Ranges here;
    for (const Range part : send.bits->where(fill, {start, start + width})) here.add(part + -start);
    found = found & here;
  }
  return found;
}

/// How many bits of the object are left from the payload's start.
std::int64_t room_for(const Send& send, const Object& object, const ASTContext& context) {
  const Pointer& at = send.payload.pointer;
  if (object.width != unbounded) return at.offset < 0 ? unbounded : std::max<std::int64_t>(0, object.width - at.offset);
  // What a pointer from outside leads to may be an array, but a later member of it is not the start of one.
  const RecordDecl* record = send.views.empty() ? nullptr : send.views.front().type->getAsRecordDecl();
  if (at.object.is_tracked() || record == nullptr || record->hasFlexibleArrayMember() || send.views.front().offset != 0)
    return unbounded;
  const std::int64_t whole = width_of(send.views.front().type, context);
  const bool is_member = at.offset > 0 && at.bounds.end <= whole && at.bounds.size() > 64;
  return is_member ? whole - at.offset : unbounded;
}

}  // namespace

/// All the paths that reach one sink through one chain of calls.
class PayloadJudge::Site {
 public:
  Site(PayloadJudge& judge, const FunctionDecl& function, const Analysis& analysis, std::vector<const Send*> sends)
      : judge_(judge), source_(judge.source_), function_(function), analysis_(analysis), sends_(std::move(sends)) {}

  /// Returns whether a caller could add to what is known.
  bool judge() {
    for (const Send* send : sends_) judge_path(*send);
    const Calls& calls = sends_.front()->calls;
    for (auto& [check, draft] : drafts_) {
      const std::vector<Note> notes = source_.notes_on_calls(calls);
      draft.finding.notes.insert(draft.finding.notes.end(), notes.begin() + 1, notes.end());
      if (!draft.is_held_back) judge_.reported_[{calls, check}] = draft.bits;
      (draft.is_held_back ? judge_.held_back_[&function_] : judge_.findings_).push_back(std::move(draft.finding));
    }
    return needs_caller_;
  }

 private:
  struct Draft {
    Finding finding;
    Ranges bits{};
    bool is_held_back = false;
  };

  void judge_path(const Send& send) {
    const bool is_null = send.payload.is_zero();
    if (!send.size) needs_caller_ = true;
    if (is_null && send.size)
      add(Check::size, every_bit,
          fmt::format("the size is {}, but the pointer is null", amount(Range{0, scaled(*send.size, 8)})));
    if (!send.payload.is_pointer() || send.payload.pointer.adrift || send.size.value_or(0) < 0) {
      if (!is_null) doubt(send, {{}, "it is not known where it is"});
      return;
    }
    const Object& object = analysis_[send.payload.pointer.object];
    needs_caller_ = needs_caller_ || object.is_from_caller;
    const std::int64_t room = room_for(send, object, source_.context);
    const std::int64_t certain = scaled(std::max<std::int64_t>(0, send.extent.constant), 8);
    if (send.size && certain > room) oversized(send, object, room);
    const std::int64_t width = std::min(certain + scaled(send.extent.unit, 8), room);
    const Anatomy anatomy(send.views, send.payload.pointer.range(width), source_);
    const Ranges unset = filled(send, width, Fill::unset) - anatomy.skipped;
    padded(send, anatomy, unset & anatomy.padding);
    incomplete(send, anatomy, (unset & Range{0, certain}) - anatomy.padding);
    addressed(send, anatomy,
              (anatomy.addresses - filled(send, width, Fill::zero)) | filled(send, width, Fill::address));

    if (!send.size) doubt(send, {{}, "its size is not known"});
    if (!anatomy.skipped.empty() && unset != filled(send, width, Fill::unset))
      doubt(send, {{}, "it has too many elements"});
    send.bits->each(send.payload.pointer.range(width), [&](Range bits, Mark mark) {
      if (mark.fill < Fill::unknown) return;
      needs_caller_ = needs_caller_ || function_.getNumParams() != 0 || isa<CXXMethodDecl>(function_);
      const Place place = mark.cause != nullptr ? source_.place(*mark.cause) : source_.place(object);
      const char* why = mark.fill == Fill::guessed ? "it is not known which bytes this writes"
                        : mark.cause != nullptr    ? "this may or may not leave them set"
                                                   : "they are set, if at all, where the analysis does not follow";
      doubt(send, note_on_bits(place, bits + -send.payload.pointer.offset, "", why));
    });
  }

  /// Returns the bits that are news, and the finding to explain them in.
  std::pair<Ranges, Finding*> add(Check check, Ranges bits, const std::string& message, bool is_held_back = false) {
    const Calls& calls = sends_.front()->calls;
    for (auto inner = calls.begin() + 1; inner != calls.end() && !bits.empty(); ++inner) {
      const auto found = judge_.reported_.find({Calls(inner, calls.end()), check});
      if (found != judge_.reported_.end()) bits = bits - found->second;
    }
    if (const auto found = drafts_.find(check); found != drafts_.end()) bits = bits - found->second.bits;
    if (bits.empty()) return {};
    const Draft first{{check, source_.place(*calls.front()), message}, {}, is_held_back};
    Draft& draft = drafts_.try_emplace(check, first).first->second;
    draft.bits = draft.bits | bits;
    return {bits, &draft.finding};
  }

  std::string subject(const Anatomy& anatomy) const {
    return anatomy.type().isNull() ? "the payload"
                                   : fmt::format("the payload of type '{}'", source_.name(anatomy.type()));
  }

  bool is_passed_in(const Send& send, QualType type) const {
    const auto has_type = [&](const ParmVarDecl* parameter) {
      const QualType own = parameter->getType();
      return source_.context.hasSameUnqualifiedType(own->getPointeeType().isNull() ? own : own->getPointeeType(), type);
    };
    if (!send.payload.is_pointer()) return false;
    const Pointer& at = send.payload.pointer;
    return (analysis_[at.object].is_argument && at.offset == 0) ||
           (function_.isTemplateInstantiation() && !type.isNull() && llvm::any_of(function_.parameters(), has_type));
  }

  void doubt(const Send& send, Note why) {
    const auto [bits, finding] =
        add(Check::cannot_tell, every_bit, "cannot check all of this payload", is_passed_in(send, {}));
    if (finding != nullptr) finding->notes.push_back(std::move(why));
  }

  void oversized(const Send& send, const Object& object, std::int64_t room) {
    const std::string message =
        fmt::format("the size is {}, but the object has only {}{}", amount(Range{0, scaled(*send.size, 8)}), room / 8,
                    send.payload.pointer.offset != 0 ? " from there on" : "");
    if (Finding* finding = add(Check::size, every_bit, message).second) {
      const std::string name = object.type.isNull() ? "it" : fmt::format("this '{}'", source_.name(object.type));
      finding->notes.push_back(
          note_on_bits(source_.place(object), {room, scaled(*send.size, 8)}, "", "past the end of " + name));
    }
  }

  void padded(const Send& send, const Anatomy& anatomy, const Ranges& unset) {
    const auto [bits, finding] = add(Check::padding, unset, subject(anatomy) + " has padding that is not cleared");
    if (finding == nullptr) return;
    append(finding->notes, anatomy.notes_on_padding(bits));
    explain(send, bits, *finding);
  }

  void incomplete(const Send& send, const Anatomy& anatomy, const Ranges& unset) {
    const auto [bits, finding] = add(Check::uninitialised, unset, subject(anatomy) + " has bytes that are not set");
    if (finding == nullptr) return;
    append(finding->notes, anatomy.notes_on_fields(bits, "is not set"));
    explain(send, bits, *finding);
  }

  void addressed(const Send& send, const Anatomy& anatomy, const Ranges& addresses) {
    const bool is_held_back = !addresses.empty() && is_passed_in(send, anatomy.type());
    needs_caller_ = needs_caller_ || is_held_back;
    const auto [bits, finding] =
        add(Check::pointer, addresses, subject(anatomy) + " has a pointer, whose value differs from run to run",
            is_held_back);
    if (finding != nullptr) append(finding->notes, anatomy.notes_on_addresses(bits));
  }

  /// Says which path leaves the bits unset and where they began, and adds the fix for that.
  void explain(const Send& send, const Ranges& bits, Finding& finding) const {
    // Of the paths that do set them, the one that stays with this the longest shows which branch decides.
    const auto shared_depth = [&](const Send* other) -> std::size_t {
      if (!other->payload.is_pointer() || filled(*other, bits.end()[-1].end, Fill::unset).contains(bits)) return 0;
      const Decision* fork = common_part(send.path, other->path);
      return fork != nullptr ? fork->depth + 2 : 1;
    };
    const Send* nearest = *std::ranges::max_element(sends_, {}, shared_depth);
    if (shared_depth(nearest) != 0) append(finding.notes, source_.notes_on_path(send.path, nearest->path));
    const auto add_note = [&](Note note) {
      if (!llvm::is_contained(llvm::map_range(finding.notes, std::mem_fn(&Note::text)), note.text))
        finding.notes.push_back(std::move(note));
    };
    std::set<ObjectId> origins;
    for (const Range part : bits) {
      send.bits->each(part + send.payload.pointer.offset, [&](Range /*bits*/, Mark mark) {
        if (mark.cause != nullptr)
          add_note({source_.place(*mark.cause),
                    fmt::format("'{}' writes no further than the end of the string", callee_name(*mark.cause))});
        origins.insert(mark.origin);
      });
    }
    for (const ObjectId origin : origins) {
      add_note(note_on_origin(analysis_[origin], source_));
      std::ranges::move(clearing_for(analysis_[origin], source_), std::back_inserter(finding.fix));
    }
    std::ranges::sort(finding.fix);
    finding.fix.erase(std::ranges::unique(finding.fix).begin(), finding.fix.end());
  }

  PayloadJudge& judge_;
  const Source& source_;
  const FunctionDecl& function_;
  const Analysis& analysis_;
  std::vector<const Send*> sends_;
  std::map<Check, Draft> drafts_;
  bool needs_caller_ = false;
};

bool PayloadJudge::judge(const FunctionDecl& function, const Summary& summary, const Analysis& analysis) {
  for (const FunctionDecl* wrapper : analysis.entered) held_back_.erase(wrapper);
  const auto doubt = [&](const Place& place, const std::string& text) {
    findings_.push_back({Check::cannot_tell, place, text});
  };
  if (!analysis.is_complete) {
    doubt(source_.place(function), fmt::format("cannot check '{}': it has too many paths", function.getNameAsString()));
    return false;
  }
  for (const CallExpr* call : summary.sends) {
    if (!analysis.reached.contains(call))
      doubt(source_.place(*call), "cannot check this payload: no path to it was found");
  }
  std::map<Calls, std::vector<const Send*>> sites;
  for (const Send& send : analysis.sends) {
    if (send.kind != Sink::Kind::fields) sites[send.calls].push_back(&send);
  }
  bool needs_caller = false;
  // In the order of the source, not that of addresses.
  for (const Send& send : analysis.sends) {
    if (auto site = sites.extract(send.calls))
      needs_caller |= Site(*this, function, analysis, std::move(site.mapped())).judge();
  }
  return needs_caller;
}

void PayloadJudge::finish() {
  for (auto& [wrapper, findings] : held_back_) std::ranges::move(findings, std::back_inserter(findings_));
}

}  // namespace ebb::lint
