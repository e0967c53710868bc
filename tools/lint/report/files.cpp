#include "lint/report/files.hpp"

#include <set>

#include <fmt/core.h>
#include <llvm/Support/Error.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/raw_ostream.h>

#include "ebb/errors.hpp"

namespace ebb::lint {
namespace {

llvm::Error try_to_replace(const std::string& file, const std::string& text) {
  llvm::sys::fs::file_status status;
  if (const std::error_code error = llvm::sys::fs::status(file, status)) return llvm::errorCodeToError(error);
  if ((status.permissions() & llvm::sys::fs::all_write) == 0) return llvm::createStringError("it is read-only");
  llvm::Expected<llvm::sys::fs::TempFile> temporary = llvm::sys::fs::TempFile::create(file + ".%%%%%%");
  if (!temporary) return temporary.takeError();
  llvm::raw_fd_ostream out(temporary->FD, false);
  out << text;
  out.flush();
  const std::error_code error =
      out.has_error() ? out.error() : llvm::sys::fs::setPermissions(temporary->FD, status.permissions());
  out.clear_error();
  // Only a privileged user can keep another's ownership, and for the rest this is as any editor would leave it.
  std::ignore = llvm::sys::fs::changeFileOwnership(temporary->FD, status.getUser(), status.getGroup());
  return error ? llvm::joinErrors(llvm::errorCodeToError(error), temporary->discard()) : temporary->keep(file);
}

}  // namespace

const Files::File& Files::load(const std::string& file) {
  const auto [entry, is_new] = files_.try_emplace(file);
  File& loaded = entry->second;
  if (!is_new) return loaded;
  if (const auto buffer = llvm::MemoryBuffer::getFile(file)) loaded.text = (*buffer)->getBuffer();
  const std::string& text = loaded.text;
  loaded.line_starts.push_back(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  for (unsigned i = 0; i < text.size(); ++i) {
    if (text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n')) loaded.line_starts.push_back(i + 1);
  }
  return loaded;
}

Position Files::position(const std::string& file, unsigned offset) {
  const File& loaded = load(file);
  const std::string_view text = loaded.text;
  offset = std::clamp(offset, loaded.line_starts.front(), static_cast<unsigned>(text.size()));
  const auto next = std::ranges::upper_bound(loaded.line_starts, offset);
  const std::string_view before = text.substr(next[-1], offset - next[-1]);
  const auto characters = std::ranges::count_if(before, [](char c) { return (c & 0xc0) != 0x80; });
  return {static_cast<unsigned>(next - loaded.line_starts.begin()), static_cast<unsigned>(characters) + 1, before,
          text.substr(offset, text.find_first_of("\r\n", offset) - offset)};
}

std::string shown_path(const std::string& file) {
  llvm::SmallString<256> here;
  if (llvm::sys::fs::real_path(".", here)) return file;
  here += '/';
  return llvm::StringRef(file).starts_with(here) ? file.substr(here.size()) : file;
}

std::map<std::string, std::string> fixed_texts(const std::vector<Finding>& findings, Files& files) {
  std::map<std::string, std::set<Edit>> edits;
  for (const Finding& finding : findings) {
    for (const Edit& edit : finding.fix) edits[edit.place.file].insert(edit);
  }
  std::map<std::string, std::string> texts;
  for (const auto& [file, in_order] : edits) {
    const std::string& old = files.text(file);
    std::string text;
    std::size_t copied = 0;
    for (const Edit& edit : in_order) {
      if (edit.place.begin < copied || edit.place.end > old.size()) continue;
      text.append(old, copied, edit.place.begin - copied).append(edit.text);
      copied = edit.place.end;
    }
    texts[file] = text.append(old, copied);
  }
  return texts;
}

void replace_file(const std::string& file, const std::string& text) {
  if (llvm::Error error = try_to_replace(file, text))
    throw ResourceError(fmt::format("cannot fix '{}': {}", shown_path(file), llvm::toString(std::move(error))));
}

}  // namespace ebb::lint
