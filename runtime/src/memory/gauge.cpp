#include "memory/gauge.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <limits>

#include <fcntl.h>
#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

namespace ebb::detail {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t unseen_bytes_max = std::uint64_t{16} << 20;

std::uint64_t page_bytes() { return static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE)); }

std::uint64_t default_limit(std::uint64_t resident, unsigned sharers) {
  const auto installed = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_bytes();
  const std::uint64_t share = std::min(installed, cgroup_memory_limit("/")) / sharers;
  std::uint64_t limit = (share - std::min(share, resident)) / 4 * 3;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    // These count addresses, of which a growing array reserves several times what it touches.
    if (rlimit bound{}; getrlimit(resource, &bound) == 0) limit = std::min<std::uint64_t>(limit, bound.rlim_cur / 3);
  }
  return limit;
}

}  // namespace

std::uint64_t cgroup_memory_limit(const std::filesystem::path& root) {
  std::uint64_t least = unlimited;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, group;
       std::getline(groups, id, ':') && std::getline(groups, controllers, ':') && std::getline(groups, group);) {
    const bool is_unified = controllers.empty();
    if (!is_unified && controllers.find("memory") == std::string::npos) continue;
    for (auto path = std::filesystem::path(group).relative_path();; path = path.parent_path()) {
      std::ifstream file(is_unified ? root / "sys/fs/cgroup" / path / "memory.max"
                                    : root / "sys/fs/cgroup/memory" / path / "memory.limit_in_bytes");
      if (std::uint64_t bytes = 0; file >> bytes) least = std::min(least, bytes);
      if (path.empty()) break;
    }
  }
  return least;
}

std::string bytes_text(std::uint64_t bytes) {
  constexpr std::array units{"bytes", "KiB", "MiB", "GiB", "TiB"};
  auto size = static_cast<double>(bytes);
  std::size_t unit = 0;
  for (; size >= 1024 && unit + 1 < units.size(); ++unit) size /= 1024;
  return size >= 100 ? fmt::format("{:.0f} {}", size, units[unit]) : fmt::format("{:.3g} {}", size, units[unit]);
}

MemoryGauge::MemoryGauge(std::uint64_t limit, unsigned sharers)
    : statm_(open("/proc/self/statm", O_RDONLY | O_CLOEXEC)),
      baseline_(resident()),
      limit_(limit != 0 ? limit : default_limit(baseline_, sharers)) {}

MemoryGauge::~MemoryGauge() {
  if (statm_ >= 0) close(statm_);
}

std::uint64_t MemoryGauge::resident() const {
  std::array<char, 128> text{};
  if (pread(statm_, text.data(), text.size() - 1, 0) <= 0) {
    rusage usage{};  // Without /proc, the peak must do.
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
  }
  char* second = nullptr;
  std::strtoull(text.data(), &second, 10);
  return std::strtoull(second, nullptr, 10) * page_bytes();
}

std::uint64_t MemoryGauge::measure() {
  const std::uint64_t used = std::max(resident(), baseline_) - baseline_;
  used_.store(used, std::memory_order_relaxed);
  return used;
}

std::uint64_t MemoryGauge::headroom() const { return limit_ - std::min(limit_, used_.load(std::memory_order_relaxed)); }

void MemoryGauge::check(std::uint64_t grown, std::uint64_t wanted) {
  const std::uint64_t unseen = unseen_.fetch_add(grown, std::memory_order_relaxed) + grown;
  // What workers say may be several times too little.
  if (unseen < unseen_bytes_max && 8 * unseen + wanted < headroom()) return;
  unseen_.store(std::min(grown, wanted), std::memory_order_relaxed);  // That much is not resident yet.
  if (measure() + wanted <= limit_) return;
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  const std::uint64_t used = measure();
  if (used + wanted <= limit_) return;
  throw MemoryExhausted(fmt::format("the memory limit of {} is reached: {} in use{}", bytes_text(limit_),
                                    bytes_text(used),
                                    wanted != 0 ? fmt::format(", and {} more needed", bytes_text(wanted)) : ""));
}

}  // namespace ebb::detail
