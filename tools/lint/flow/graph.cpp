#include "lint/flow/graph.hpp"

#include <queue>

#include <clang/AST/StmtCXX.h>

namespace ebb::lint {

using namespace clang;

namespace {

using Edge = std::pair<const CFGBlock*, const CFGBlock*>;

const Expr* condition_of(const Stmt& statement) {
  if (const auto* choice = dyn_cast<IfStmt>(&statement)) return choice->getCond();
  if (const auto* choice = dyn_cast<SwitchStmt>(&statement)) return choice->getCond();
  if (const auto* loop = dyn_cast<WhileStmt>(&statement)) return loop->getCond();
  if (const auto* loop = dyn_cast<DoStmt>(&statement)) return loop->getCond();
  if (const auto* loop = dyn_cast<ForStmt>(&statement)) return loop->getCond();
  if (const auto* loop = dyn_cast<CXXForRangeStmt>(&statement)) return loop->getCond();
  return nullptr;
}

void note_discarded(const Stmt& node, Graph& graph) {
  if (const auto* block = dyn_cast<StmtExpr>(&node); block != nullptr && !block->getSubStmt()->body_empty()) {
    if (const auto* result = dyn_cast<Expr>(block->getSubStmt()->body_back())) graph.discarded.erase(unwrapped(result));
  }
  if (isa<Expr, DeclStmt, ReturnStmt, AsmStmt>(node)) return;
  for (const Stmt* child : node.children()) {
    if (isa_and_nonnull<Expr>(child) && child != condition_of(node))
      graph.discarded.insert(unwrapped(cast<Expr>(child)));
  }
}

void note_watched(const Stmt& node, Graph& graph) {
  const auto watch = [&](const Stmt* operand) {
    for (SmallVector<const Stmt*> parts{operand}; !parts.empty();) {
      const Stmt* part = parts.pop_back_val();
      if (const auto* name = dyn_cast_or_null<DeclRefExpr>(part)) graph.watched.insert(name->getDecl());
      if (isa_and_nonnull<CastExpr, ParenExpr, BinaryOperator>(part))
        parts.append(part->child_begin(), part->child_end());
    }
  };
  const auto* unary = dyn_cast<UnaryOperator>(&node);
  const auto* binary = dyn_cast<BinaryOperator>(&node);
  if (unary != nullptr && unary->getOpcode() == UO_AddrOf) watch(unary->getSubExpr());
  if (binary != nullptr && binary->getOpcode() == BO_Assign && !isa<DeclRefExpr>(binary->getLHS()))
    watch(binary->getRHS());
  if (isa<InitListExpr, CXXConstructExpr>(node)) std::ranges::for_each(node.children(), watch);
  if (const auto* call = dyn_cast<CallExpr>(&node)) {
    for (const Expr* argument : call->arguments()) {
      if (argument->isGLValue()) watch(argument);
    }
  }
}

llvm::DenseSet<Edge> back_edges(const CFG& cfg) {
  enum class Seen : std::uint8_t { never, on_path, done };
  std::vector<Seen> seen(cfg.getNumBlockIDs());
  llvm::DenseSet<Edge> found;
  std::vector<std::pair<const CFGBlock*, unsigned>> path;
  for (const CFGBlock* start : llvm::reverse(cfg)) path.emplace_back(start, 0);
  std::ranges::sort(path, {}, [](const auto& entry) { return entry.first->getBlockID(); });
  while (!path.empty()) {
    const auto [block, next] = path.back();
    Seen& status = seen[block->getBlockID()];
    if (status == Seen::done || next == block->succ_size()) {
      status = Seen::done;
      path.pop_back();
      continue;
    }
    status = Seen::on_path;
    ++path.back().second;
    const CFGBlock* successor = block->succ_begin()[next];
    if (successor == nullptr) continue;
    if (seen[successor->getBlockID()] == Seen::on_path) found.insert({block, successor});
    if (seen[successor->getBlockID()] == Seen::never) path.emplace_back(successor, 0);
  }
  return found;
}

/// Clang numbers blocks from the end of the source to its start, so of those that are ready the highest goes first.
void rank_blocks(Graph& graph) {
  const llvm::DenseSet<Edge> backward = back_edges(*graph.cfg);
  std::vector<unsigned> waiting(graph.blocks.size());
  for (const CFGBlock* block : *graph.cfg) {
    for (const CFGBlock* successor : block->succs()) {
      if (successor == nullptr) continue;
      Graph::Block& target = graph.blocks[successor->getBlockID()];
      if (!backward.contains({block, successor})) {
        ++waiting[successor->getBlockID()];
        continue;
      }
      target.is_loop_head = true;
      if (block->getLoopTarget() != nullptr) target.loop = block->getLoopTarget();
    }
  }
  std::priority_queue<std::pair<unsigned, const CFGBlock*>> ready;
  for (const CFGBlock* block : *graph.cfg) {
    if (waiting[block->getBlockID()] == 0) ready.emplace(block->getBlockID(), block);
  }
  for (unsigned rank = 0; !ready.empty(); ++rank) {
    const CFGBlock* block = ready.top().second;
    ready.pop();
    graph.blocks[block->getBlockID()].rank = rank;
    for (const CFGBlock* successor : block->succs()) {
      if (successor != nullptr && !backward.contains({block, successor}) && --waiting[successor->getBlockID()] == 0)
        ready.emplace(successor->getBlockID(), successor);
    }
  }
}

}  // namespace

std::unique_ptr<Graph> Graph::of(const FunctionDecl& function) {
  CFG::BuildOptions options;
  options.setAllAlwaysAdd();
  options.AddInitializers = true;
  options.AddLifetime = true;
  options.AddCXXDefaultInitExprInCtors = true;
  options.AddCXXDefaultInitExprInAggregates = true;
  auto graph = std::make_unique<Graph>();
  graph->cfg = CFG::buildCFG(&function, function.getBody(), &function.getASTContext(), options);
  if (graph->cfg == nullptr) return nullptr;
  graph->blocks.resize(graph->cfg->getNumBlockIDs());
  rank_blocks(*graph);
  std::vector<const Stmt*> blocks_with_values;
  each_node(function.getBody(), [&](const Stmt& node) {
    isa<StmtExpr>(node) ? blocks_with_values.push_back(&node) : note_discarded(node, *graph);
    note_watched(node, *graph);
  });
  for (const Stmt* block : blocks_with_values) note_discarded(*block, *graph);
  return graph;
}

}  // namespace ebb::lint
