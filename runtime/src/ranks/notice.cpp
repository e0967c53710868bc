#include "ranks/notice.hpp"

#include <new>

#include <fmt/core.h>

#include "ebb/errors.hpp"
#include "memory/gauge.hpp"

namespace ebb::detail {
namespace {

enum class NoticeKind : std::uint8_t { usage, memory, resource, other };

}  // namespace

// A Fault needs no kind, since all ranks learn of it in one meeting.
Parcel notice_of(const std::exception_ptr& error, unsigned rank) {
  const auto notice = [&](NoticeKind kind, std::string_view message) {
    Parcel parcel{static_cast<std::uint64_t>(kind)};
    put_text(parcel, fmt::format("on rank {}: {}", rank, message));
    return parcel;
  };
  if (!error) return notice(NoticeKind::usage, "the simulation was destroyed while other ranks still use it");
  try {
    std::rethrow_exception(error);
  } catch (const UsageError& usage) {
    return notice(NoticeKind::usage, usage.what());
  } catch (const MemoryExhausted& memory) {
    return notice(NoticeKind::memory, memory.what());
  } catch (const ResourceError& resource) {
    return notice(NoticeKind::resource, resource.what());
  } catch (const std::bad_alloc&) {
    return notice(NoticeKind::resource, "out of memory");
  } catch (const std::exception& other) {
    return notice(NoticeKind::other, other.what());
  } catch (...) {
    return notice(NoticeKind::other, "a callback has thrown");
  }
}

void throw_notice(const Parcel& notice) {
  ParcelReader in(notice);
  const auto kind = static_cast<NoticeKind>(in.word());
  const std::string message = in.text();
  if (kind == NoticeKind::usage) throw UsageError(message);
  if (kind == NoticeKind::memory) throw MemoryExhausted(message);
  if (kind == NoticeKind::resource) throw ResourceError(message);
  throw Error(message);
}

}  // namespace ebb::detail
