#include "ebb/detail/values/validate.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "ebb/detail/values/text.hpp"
#include "ebb/errors.hpp"

namespace ebb::detail {
namespace {

/// Each function consumes one value, and returns false once it has found a flaw.
class Validator {
 public:
  explicit Validator(std::span<const std::byte> bytes) : rest_(bytes) {}

  std::string run(const TypeInfo& type) {
    if (value(type, 0) && !rest_.empty()) fail(fmt::format("{} bytes are left over", rest_.size()));
    return cause_.empty() ? "" : shortened(path_) + ": " + cause_;
  }

 private:
  using Kind = TypeInfo::Kind;

  bool fail(std::string cause) {
    cause_ = std::move(cause);
    return false;
  }

  bool within(const std::string& step) {
    path_.insert(0, step);
    return false;
  }

  bool take(std::size_t size, std::uint64_t& bits) {
    if (rest_.size() < size) return fail("the bytes end too soon");
    bits = 0;
    for (const std::byte byte : rest_.first(size)) bits = bits << 8 | static_cast<std::uint8_t>(byte);
    rest_ = rest_.subspan(size);
    return true;
  }

  bool value(const TypeInfo& type, std::uint32_t depth) {
    if (type.kind < Kind::string) return scalar(type);
    if (type.kind == Kind::string) return text();
    if (type.kind > Kind::array) return container(type, depth + 1);
    for (const FieldInfo& field : type.fields) {
      if (!value(field.type(), depth)) return within(std::string(".") + field.name);
    }
    for (std::size_t i = 0; i < type.size; ++i) {
      if (!value(type.element(), depth)) return within(fmt::format("[{}]", i));
    }
    return true;
  }

  bool scalar(const TypeInfo& type) {
    std::uint64_t bits = 0;
    if (!take(type.size, bits)) return false;
    switch (type.kind) {
      case Kind::boolean: return bits <= 1 || fail(fmt::format("{} is not a bool", bits));
      case Kind::enumeration:
        return bits < type.enumerators.size() || fail(fmt::format("the enum has no value {}", bits));
      case Kind::single_ref: return bits == 0 || fail(fmt::format("there is no {}[{}]", type.entity, bits));
      case Kind::real: {
        const std::uint64_t again = type.size == 4
                                        ? ordered_bits(from_ordered_bits<float>(static_cast<std::uint32_t>(bits)))
                                        : ordered_bits(from_ordered_bits<double>(bits));
        return again == bits || fail("a NaN is not all ones");
      }
      default: return true;
    }
  }

  bool text() {
    std::string plain;
    for (std::uint64_t byte = 0; take(1, byte);) {
      if (byte == 0) return is_utf8(plain) || fail("text is not UTF-8");
      if (byte == 1 && take(1, byte) && byte != 1 && byte != 2) return fail("text has a bad escape");
      plain += static_cast<char>(byte);
    }
    return false;
  }

  bool container(const TypeInfo& type, std::uint32_t depth) {
    if (depth > nesting_max) return fail(fmt::format("containers are nested over {} deep", nesting_max));
    std::span<const std::byte> previous;
    for (std::uint64_t i = 0, marker = 0; take(1, marker); ++i) {
      if (marker != 1) return marker == 0 || fail(fmt::format("{} marks neither an element nor the end", marker));
      const std::span<const std::byte> start = rest_;
      if (!value(type.kind == Kind::map ? type.key() : type.element(), depth)) return within(fmt::format("[{}]", i));
      const std::span<const std::byte> key = start.first(start.size() - rest_.size());
      if (type.kind != Kind::sequence && i > 0) {
        if (std::ranges::lexicographical_compare(key, previous)) return fail("the elements are out of order");
        if (type.kind != Kind::heap && std::ranges::equal(key, previous)) return fail("a key is repeated");
      }
      previous = key;
      if (type.kind == Kind::map && !value(type.element(), depth)) return within(fmt::format("[{}]", i));
    }
    return false;
  }

  std::span<const std::byte> rest_;
  std::string path_;
  std::string cause_;
};

}  // namespace

std::string first_flaw(const TypeInfo& type, std::span<const std::byte> bytes) { return Validator(bytes).run(type); }

std::string with_flaw(std::string_view subject, const std::string& flaw) {
  return fmt::format("{}{}{}", subject, flaw.starts_with(':') ? "" : " at ", flaw);
}

void refuse_flaw(std::string_view subject, const std::string& flaw) {
  if (!flaw.empty()) throw UsageError(with_flaw(subject, flaw));
}

}  // namespace ebb::detail
