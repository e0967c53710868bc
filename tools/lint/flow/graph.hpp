#pragma once

#include <memory>
#include <vector>

#include <clang/Analysis/CFG.h>
#include <llvm/ADT/DenseSet.h>

#include "lint/flow/syntax.hpp"

namespace ebb::lint {

/// A function's control-flow graph, in which every subexpression is an element.
struct Graph {
  struct Block {
    /// A block comes after those that lead to it, and a loop's body before its exit. Only a back edge lowers it.
    unsigned rank = 0;
    bool is_loop_head = false;
    /// Null for a loop that is made with `goto`.
    const clang::Stmt* loop = nullptr;
  };

  /// Null if Clang cannot build it.
  static std::unique_ptr<Graph> of(const clang::FunctionDecl& function);
  const Block& operator[](const clang::CFGBlock& block) const { return blocks[block.getBlockID()]; }

  std::unique_ptr<clang::CFG> cfg;
  std::vector<Block> blocks;
  /// Expressions whose value nothing uses.
  llvm::DenseSet<const clang::Stmt*> discarded;
  /// The scalars that could end up in a payload. To track whether the others are set would only multiply paths.
  llvm::DenseSet<const clang::Decl*> watched;
};

}  // namespace ebb::lint
