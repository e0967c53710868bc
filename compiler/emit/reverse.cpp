// The reverse of a function: its undo plan, last step first.
#include <llvm/ADT/STLExtras.h>

#include "emit/functions.hpp"

namespace ebb::compiler {
namespace {

class ReverseWriter {
 public:
  ReverseWriter(Writer& out, const Symbols& symbols, std::size_t id)
      : out_(out),
        symbols_(symbols),
        id_(id),
        plan_(symbols.input.plans[id]),
        code_(symbols, symbols.model.functions[id], plan_.locals) {}

  void run() {
    out_.open("{}", reverse_signature(symbols_, id_, symbols_.reverse[id_], code_));
    if (!plan_.steps.empty()) undo_steps(plan_.steps, "steps");
    for (const Node* place : llvm::reverse(plan_.saved_on_entry)) {
      out_.line("journal.restore({});", code_.value(*place));
    }
    if (!plan_.uses_journal) out_.line("// It changes no state.");
    out_.close();
  }

 private:
  void undo_steps(const std::vector<Step>& steps, const std::string& bits) {
    out_.line("const auto {} = journal.take<rt::StepBits<{}>>();", bits, steps.size());
    for (std::size_t number = steps.size(); number-- > 0;) {
      out_.open("if ({}.ran({}))", bits, number);
      undo(steps[number]);
      out_.close();
    }
  }

  void undo(const Step& step) {
    const std::size_t outer = code_.names().mark();
    for (std::size_t i = step.saved.size(); i-- > 0;) {
      out_.line("const auto {} = journal.take<{}>();", code_.declare(step.first_local + i),
                symbols_.spelling.type(*step.saved[i]->type));
    }
    if (step.method == Step::Method::loop) {
      out_.open("for (auto {0} = journal.take<std::uint32_t>(); {0} > 0; --{0})", code_.names().take("passes"));
      step.steps.size() == 1 ? undo(step.steps.front()) : undo_steps(step.steps, code_.names().take("pass"));
      out_.close();
    } else {
      out_.line("{};  // line {}", inverse(step), symbols_.input.sources.position(step.forward->span.begin).line);
    }
    code_.names().release(outer);
  }

  [[nodiscard]] std::string inverse(const Step& step) const {
    const Node& node = step.reverse;
    switch (step.method) {
      case Step::Method::restore: return fmt::format("journal.restore({})", code_.value(node[1]));
      case Step::Method::invert: {
        const std::string place = code_.value(node[1]);
        if (node.op == Operator::bit_xor)
          return fmt::format("{} = {}", place, code_.operation(node, *node[1].type, place, node[0]));
        return fmt::format("{0} = rt::wrapping_{1}({0}, {2})", place, node.op == Operator::add ? "sub" : "add",
                           code_.argument(node[0]));
      }
      case Step::Method::container:
        return fmt::format("rt::undo_{}(journal, {}{})", node.builtin->cpp_name, code_.value(node[0]),
                           node.children.size() > 1 ? ", " + code_.argument(node[1]) : "");
      case Step::Method::timer:
        return fmt::format("cx.restore_timer<{}>(journal, {})", code_.timer_handler(node), code_.timer_arguments(node));
      default:
        return fmt::format(
            "{}(cx, journal, {}{})", symbols_.reverse[node.id], node.children.empty() ? "self" : code_.value(node[0]),
            symbols_.is_standard(symbols_.model.functions[node.id].span) ? ", " + symbols_.site(node.span) : "");
    }
  }

  Writer& out_;
  const Symbols& symbols_;
  std::size_t id_;
  const UndoPlan& plan_;
  ExpressionWriter code_;
};

}  // namespace

void write_reverse(Writer& out, const Symbols& symbols, std::size_t function) {
  ReverseWriter(out, symbols, function).run();
}

}  // namespace ebb::compiler
