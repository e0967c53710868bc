#include "ebb/console.hpp"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include <llvm/Support/Process.h>

#include "diagnostics/render.hpp"
#include "ebb/errors.hpp"

namespace ebb::tool {

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw ResourceError("cannot write standard output: " + std::generic_category().message(errno));
  }
}

void show(const compiler::Diagnostics& diagnostics, const compiler::Sources& sources) {
  const char* no_colour = std::getenv("NO_COLOR");
  const bool colour = llvm::sys::Process::StandardErrHasColors() && (no_colour == nullptr || *no_colour == '\0');
  std::fputs(render_text(diagnostics, sources, colour).c_str(), stderr);
}

void show_error(std::string_view message) {
  std::fprintf(stderr, "ebb: error: %.*s\n", static_cast<int>(message.size()), message.data());
}

}  // namespace ebb::tool
