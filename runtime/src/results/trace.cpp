#include "results/trace.hpp"

#include <algorithm>
#include <iterator>

#include <fmt/format.h>

#include "values/json.hpp"

namespace ebb::detail {

const std::byte* TracedEvent::append_json(std::string& json) const {
  const ModelInfo& model = world.model;
  const HandlerInfo& info = handler();
  // A zero-delay event may have been raised to its sender's priority.
  const std::uint32_t rank = model.layout.rank(effect.tie);
  const HandlerInfo& ranked =
      info.priority_rank == rank ? info : *std::ranges::find(model.handlers, rank, &HandlerInfo::priority_rank);
  fmt::format_to(std::back_inserter(json),
                 R"({{"time":{},"priority":{},"step":{},"entity":"{}","index":{},"kind":"{}","payload":)",
                 time_of(effect.key()), ranked.priority, model.layout.step(effect.tie), model.entities[info.type].name,
                 entity() - world.types[info.type].first, info.name);
  ByteReader in{effect.data()};
  detail::append_json(json, info.payload_type(), in);
  json += '}';
  return in.next;
}

}  // namespace ebb::detail
