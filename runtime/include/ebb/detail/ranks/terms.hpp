#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "ebb/detail/harness.hpp"
#include "ebb/detail/values/codec.hpp"
#include "ebb/detail/values/text.hpp"

namespace ebb::detail {

Term input_term(const char* name, std::size_t rows, const Tape<std::byte>& serialised);

template <class Params>
std::vector<Term> terms_of(const Params& params) {
  std::vector<Term> terms;
  Schema<Params>::fields([&]<class T>(const char* name, T Params::* member) {
    if constexpr (IsInput<T>) {
      Tape<std::byte> bytes;
      detail::append_serialised(bytes, params.*member);
      terms.push_back(input_term(name, (params.*member).size(), bytes));
    } else {
      terms.push_back({"parameter '" + std::string(name) + "'", detail::to_text(params.*member)});
    }
  });
  return terms;
}

}  // namespace ebb::detail
