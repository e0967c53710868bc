#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace ebb::compiler {

/// One source file.
struct Module {
  /// Empty for the main file.
  std::string name;
  /// From the main file's folder, so that generated code is the same wherever the model lies.
  std::string file;
  bool is_standard = false;
};

/// `queueing.Fifo<u32>` becomes `queueing_Fifo_u32`. A word stays as it is.
inline std::string as_word(std::string_view name) {
  std::string word;
  bool is_parted = false;
  for (const char c : name) {
    if (std::string_view(".,;<>[] ").find(c) != std::string_view::npos) {
      is_parted = true;
    } else {
      if (std::exchange(is_parted, false) && !word.empty()) word += '_';
      word += c;
    }
  }
  return word;
}

}  // namespace ebb::compiler
