// Nearly every change of bytes is a syntax error. Swapping words and lines instead gets inputs to the later phases.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t size_max);

namespace {

using namespace std::string_view_literals;

constexpr auto word_characters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"sv;
constexpr auto operator_characters = "+-*/%&|^!<>="sv;

/// The first run of these characters at or after `place`. It may be empty.
std::string_view run_at(std::string_view text, std::size_t place, std::string_view characters) {
  const std::size_t inside = std::min(text.find_first_of(characters, place), text.size() - 1);
  const std::size_t start = text.find_last_not_of(characters, inside) + 1;
  return text.substr(start, text.find_first_not_of(characters, start) - start);
}

std::string_view line_at(std::string_view text, std::size_t place) {
  const std::size_t start = text.rfind('\n', place) + 1;
  return text.substr(start, std::min(text.find('\n', start), text.size()) + 1 - start);
}

std::string with_part_changed(std::string_view text, std::minstd_rand& random) {
  const auto replaced = [&](std::string_view part, std::string_view by) {
    return std::string(text).replace(static_cast<std::size_t>(part.data() - text.data()), part.size(), by);
  };
  const std::size_t to = random() % text.size();
  const std::size_t from = random() % text.size();
  switch (random() % 6) {
    case 0: return replaced(line_at(text, to), "");
    case 1: return replaced(line_at(text, to).substr(0, 0), line_at(text, from));
    case 2: return replaced(run_at(text, to, operator_characters), run_at(text, from, operator_characters));
    default: return replaced(run_at(text, to, word_characters), run_at(text, from, word_characters));
  }
}

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t size_max,
                                               unsigned seed) {
  std::minstd_rand random(seed);
  if (size == 0 || random() % 2 == 0) return LLVMFuzzerMutate(data, size, size_max);
  const std::string text = with_part_changed({reinterpret_cast<const char*>(data), size}, random);
  return text.copy(reinterpret_cast<char*>(data), size_max);
}
