// A group is a pair of braces, or all the branches of one `if`. It is either on one line or spread: its braces end and
// start lines, and so does each of its items. Breaks are only ever added, and never inside a group that is not spread,
// so laying out the result again finds nothing to do.
#include "format/layout.hpp"

#include <algorithm>
#include <utility>

#include "source/sources.hpp"

namespace ebb::compiler {
namespace {

constexpr std::size_t columns_max = 120;
constexpr std::size_t indent_columns = 2;

class LineLayout {
 public:
  explicit LineLayout(std::vector<Piece> pieces)
      : pieces_(std::move(pieces)), group_of_(pieces_.size(), none), levels_(pieces_.size()) {}

  std::string run() {
    find_groups();
    find_items();
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      if (pieces_[i].breaks > 0 || (i > 0 && has_line_end(pieces_[i - 1]))) {
        for (std::size_t group = group_of_[i]; group != none && !groups_[group].is_spread; group = groups_[group].outer)
          groups_[group].is_spread = true;
      }
    }
    for (Group& group : groups_) {
      if (group.is_spread) spread(group);
    }
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      if (pieces_[i].starts_item && pieces_[i].bracket == none) start_line_with(i);
    }
    for (std::size_t first = 0; first < pieces_.size();) first = write_line(first);
    return std::move(text_);
  }

 private:
  static constexpr std::size_t none = Piece::none;

  struct Group {
    std::size_t first_brace;
    std::size_t last_brace;
    std::size_t outer;
    bool is_spread = false;
  };

  static bool has_line_end(const Piece& piece) { return piece.text.find('\n') != std::string_view::npos; }

  /// A piece is in a group if a break before it would be.
  void find_groups() {
    std::size_t current = none;
    std::vector<bool> is_later_branch(pieces_.size());
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      group_of_[i] = current;
      if (pieces_[i].text == "{" && !is_later_branch[i]) {
        std::size_t last = i;
        for (; pieces_[last].next_branch != none; last = pieces_[last].next_branch)
          is_later_branch[pieces_[last].next_branch] = true;
        groups_.push_back({i, pieces_[last].closer, current});
        current = groups_.size() - 1;
      } else if (current != none && groups_[current].last_brace == i) {
        current = groups_[current].outer;
      }
    }
  }

  /// A comment goes with the token after it.
  void find_items() {
    item_of_.resize(pieces_.size(), none);
    std::vector<std::size_t> current{none};
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      const Piece& piece = pieces_[i];
      if (piece.is_comment()) continue;
      if (piece.role == Piece::Role::closer) {
        current.pop_back();
        continue;
      }
      if (piece.starts_item || current.back() == none) current.back() = i;
      item_of_[i] = current.back() == i ? none : current.back();
      if (piece.text == "," && piece.bracket != none && !pieces_[piece.bracket].holds_items) current.back() = none;
      if (piece.role == Piece::Role::opener) current.push_back(none);
    }
    for (std::size_t i = pieces_.size(); i-- > 1;) {
      if (pieces_[i - 1].is_comment()) item_of_[i - 1] = item_of_[i];
    }
  }

  /// A comment may stay before it.
  void start_line_with(std::size_t token) {
    std::size_t first = token;
    while (pieces_[first].breaks == 0 && first > 0 && pieces_[first - 1].is_comment()) --first;
    if (pieces_[first].breaks == 0 && first > 0) pieces_[token].breaks = 1;
  }

  void spread(Group& group) {
    group.is_spread = true;
    for (std::size_t brace = group.first_brace; brace != none; brace = pieces_[brace].next_branch) {
      const std::size_t closer = pieces_[brace].closer;
      bool is_first = true;
      for (std::size_t i = brace + 1; i < closer; ++i) {
        if (pieces_[i].is_comment()) continue;
        if (std::exchange(is_first, false) || pieces_[i].starts_item) start_line_with(i);
        if (pieces_[i].role == Piece::Role::opener) i = pieces_[i].closer;
      }
      if (closer > brace + 1) pieces_[closer].breaks = 1;
    }
  }

  [[nodiscard]] std::size_t level_of_line(std::size_t first) const {
    const Piece& piece = pieces_[first];
    if (item_of_[first] != none) return levels_[item_of_[first]] + 1;
    if (piece.bracket == none) return 0;
    return levels_[pieces_[piece.bracket].anchor] + (piece.role == Piece::Role::closer ? 0 : 1);
  }

  [[nodiscard]] bool is_on_line(std::size_t first, std::size_t i) const {
    return i < pieces_.size() && (i == first || pieces_[i].breaks == 0);
  }

  /// The outermost group around the piece that is not spread.
  [[nodiscard]] std::size_t closed_group(std::size_t i) const {
    std::size_t found = none;
    for (std::size_t group = group_of_[i]; group != none && !groups_[group].is_spread; group = groups_[group].outer)
      found = group;
    return found;
  }

  /// The first piece that passes the margin, taken with all that clings to it. Comments do not count.
  [[nodiscard]] std::size_t overflow(std::size_t first, std::size_t columns) const {
    std::size_t word = first;
    for (std::size_t i = first; is_on_line(first, i); ++i) {
      const Piece& piece = pieces_[i];
      if (piece.is_comment()) continue;
      if (piece.has_space) word = i;
      columns += characters_in(piece.text) + (i > first && piece.has_space ? 1 : 0);
      if (columns > columns_max) return word;
    }
    return none;
  }

  /// Adds a break as near before `limit` as the structure allows, or else the first after it. False if there is none.
  bool shorten(std::size_t first, std::size_t limit) {
    const auto cost = [&](std::size_t i) { return std::pair(pieces_[i].depth, pieces_[i].seam); };
    std::size_t best = none;
    std::size_t group = none;
    for (std::size_t i = first + 1; is_on_line(first, i) && (i <= limit || (best == none && group == none)); ++i) {
      group = pieces_[i].is_comment() ? none : closed_group(i);
      if (group != none && groups_[group].last_brace == groups_[group].first_brace + 1) group = none;
      if (group == none && pieces_[i].seam != Piece::no_seam && (best == none || cost(i) <= cost(best))) best = i;
    }
    if (group != none && (best == none || cost(best) > std::pair(pieces_[groups_[group].first_brace].depth,
                                                                 std::uint8_t{Piece::after_comma}))) {
      spread(groups_[group]);
    } else if (best != none) {
      pieces_[best].breaks = 1;
    }
    return group != none || best != none;
  }

  /// Returns the first piece of the next line.
  std::size_t write_line(std::size_t first) {
    const std::size_t level = level_of_line(first);
    while (true) {
      const std::size_t limit = overflow(first, level * indent_columns);
      if (limit == none || !shorten(first, limit)) break;
    }
    if (first > 0 && pieces_[first].breaks == 2) text_ += '\n';
    text_.append(level * indent_columns, ' ');
    std::size_t i = first;
    for (; is_on_line(first, i); ++i) {
      const Piece& piece = pieces_[i];
      if (i > first) text_ += piece.role == Piece::Role::line_comment ? "  " : piece.has_space ? " " : "";
      text_ += piece.text;
      levels_[i] = level;
    }
    text_ += '\n';
    return i;
  }

  std::vector<Piece> pieces_;
  std::vector<Group> groups_;
  /// For each piece, the innermost.
  std::vector<std::size_t> group_of_;
  /// For each piece, the start of the item or list element that it continues.
  std::vector<std::size_t> item_of_;
  /// For each piece that is written, the indentation of its line.
  std::vector<std::size_t> levels_;
  std::string text_;
};

}  // namespace

std::string lay_out(std::vector<Piece> pieces) { return LineLayout(std::move(pieces)).run(); }

}  // namespace ebb::compiler
