// A message's destination is a number, so its receiver is inferred: from its type, and then from the tags that each
// receiver of that type tests for. A field is reported only if every receiver that is left reads it.
#include <fmt/format.h>
#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>

#include "lint/program/facts.hpp"

namespace ebb::lint {
namespace {

constexpr std::size_t fields_shown = 4;

enum class Match : std::uint8_t { no, perhaps, yes };

const Ranges* values_of(const Message& message, Range field) {
  const auto found = std::ranges::find(message.known, field, &FieldValues::field);
  return found != message.known.end() ? &found->values : nullptr;
}

/// Whether a test picks out a few values, as that of a tag or a flag does.
bool is_selective(const Ranges& values) { return values.count() <= 64 || ~values == Ranges::only(0); }

Match reaches(const Message& message, const FieldRead& read) {
  Match match = Match::yes;
  for (const FieldValues& guard : read.guards) {
    // The read of that field is the one to report.
    if (message.unset.contains(guard.field)) return Match::no;
    const Ranges* sent = values_of(message, guard.field);
    if (sent != nullptr && !sent->meets(guard.values)) return Match::no;
    if ((sent == nullptr || !guard.values.contains(*sent)) && is_selective(guard.values)) match = Match::perhaps;
  }
  for (const Range field : read.conditions) {
    if (message.unset.contains(field)) return Match::no;
    if (values_of(message, field) != nullptr) match = Match::perhaps;
  }
  return match;
}

bool names_tag(const Receiver& receiver, const Message& message) {
  const Ranges* sent = receiver.tag ? values_of(message, receiver.tag->field) : nullptr;
  return sent != nullptr && receiver.tag->values.contains(*sent);
}

class Matcher {
 public:
  Matcher(const Program& program, std::vector<Finding>& findings) : findings_(findings) {
    for (const Facts& file : program.files) {
      for (const Receiver& receiver : file.receivers) {
        if (program.has_role(file, receiver.function, Role::receiver)) receivers_[receiver.type].push_back(&receiver);
      }
    }
  }

  void match(const Message& message) {
    std::vector<const Receiver*> receivers = receivers_[message.type];
    if (receivers.empty()) return doubt(message, "no handler of its type is in the files that were given");
    const auto is_named = [&](const Receiver* receiver) { return names_tag(*receiver, message); };
    if (std::ranges::any_of(receivers, is_named)) std::erase_if(receivers, std::not_fn(is_named));
    for (const Receiver* receiver : receivers) {
      for (const FieldRead& read : receiver->reads) {
        const Match match = message.unset.contains(read.bits) ? reaches(message, read) : Match::no;
        if (match == Match::no) continue;
        if (match == Match::yes &&
            llvm::all_of(receivers, [&](auto* one) { return reads(*one, message, read.bits); })) {
          miss(message, *receiver, read);
        } else {
          doubt(message,
                fmt::format("'{}' is not set, and '{}' reads it in some messages", read.field, receiver->name));
        }
      }
    }
  }

  void finish() {
    for (auto& [place, missing] : missing_) {
      const std::size_t shown = std::min(missing.fields.size(), fields_shown);
      const std::string more =
          shown < missing.fields.size() ? fmt::format(" and {} more", missing.fields.size() - shown) : "";
      findings_.push_back({Check::uninitialised, place,
                           fmt::format("the receiver reads '{}'{}, which this message does not set",
                                       fmt::join(llvm::ArrayRef(missing.fields).take_front(shown), "', '"), more),
                           std::move(missing.notes)});
    }
  }

 private:
  struct Missing {
    std::vector<std::string> fields;
    std::vector<Note> notes;
  };

  static bool reads(const Receiver& receiver, const Message& message, Range bits) {
    return std::ranges::any_of(receiver.reads, [&](const FieldRead& read) {
      return !(read.bits & bits).empty() && reaches(message, read) == Match::yes;
    });
  }

  /// Callees come first, so this is false for what a wrapper gets wrong whoever calls it.
  bool is_new(const Message& message, const std::string& subject) {
    std::vector<Place> calls;
    for (const Note& call : llvm::reverse(message.calls)) {
      calls.push_back(call.place);
      if (seen_.contains({calls, subject})) return false;
    }
    seen_.emplace(std::move(calls), subject);
    return true;
  }

  void doubt(const Message& message, const std::string& why) {
    if (is_new(message, ""))
      findings_.push_back({Check::cannot_tell, message.calls.front().place, "cannot check this message: " + why});
  }

  void miss(const Message& message, const Receiver& receiver, const FieldRead& read) {
    if (!is_new(message, read.field)) return;
    Missing& missing = missing_[message.calls.front().place];
    if (llvm::is_contained(missing.fields, read.field)) return;
    if (missing.fields.empty()) missing.notes.assign(message.calls.begin() + 1, message.calls.end());
    missing.fields.push_back(read.field);
    missing.notes.push_back(
        note_on_bits(read.place, read.bits, read.field,
                     fmt::format("'{}' is read here, when '{}' receives it", read.field, receiver.name)));
    const auto path = llvm::find_if(message.paths, [&](const auto& one) { return one.first.contains(read.bits); });
    if (path != message.paths.end()) llvm::append_range(missing.notes, path->second);
  }

  std::vector<Finding>& findings_;
  std::map<std::string, std::vector<const Receiver*>> receivers_;
  std::set<std::pair<std::vector<Place>, std::string>> seen_;
  std::map<Place, Missing> missing_;
};

}  // namespace

void match_messages(const Program& program, std::vector<Finding>& findings) {
  Matcher matcher(program, findings);
  for (const Facts& file : program.files) {
    for (const Message& message : file.messages) matcher.match(message);
  }
  matcher.finish();
}

}  // namespace ebb::lint
