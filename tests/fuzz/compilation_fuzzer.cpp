// libFuzzer's entry point: takes any bytes as far through the compiler as they will go. Run it with `tools/dev fuzz`.
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include <llvm/Support/JSON.h>

#include "compilation.hpp"
#include "diagnostics/render.hpp"
#include "format/format.hpp"

namespace {

void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

std::optional<std::string> formatted(std::string_view bytes) {
  ebb::compiler::Sources sources;
  ebb::compiler::Diagnostics diagnostics;
  return format_source(sources.add("m.ebb", bytes), diagnostics);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (const auto text = formatted(bytes)) require(formatted(*text) == text, "formatting twice changes nothing more");
  const ebb::compiler::Compilation compilation("m.ebb", bytes);
  require(compilation.succeeded() != compilation.diagnostics().has_errors(), "a model either compiles or has an error");
  require(llvm::json::isUTF8(render_text(compilation.diagnostics(), compilation.sources(), true)),
          "messages are UTF-8");
  require(llvm::json::isUTF8(render_json(compilation.diagnostics(), compilation.sources())), "JSON is UTF-8");
  if (!compilation.succeeded()) return 0;
  const ebb::compiler::CppFiles files = compilation.emit("m.ebb.hpp");
  require(llvm::json::isUTF8(files.header) && llvm::json::isUTF8(files.source), "generated code is UTF-8");
  require(llvm::json::isUTF8(compilation.explain()), "the explanation is UTF-8");
  return 0;
}
